#include "rank/reduce.hpp"

#include <deque>
#include <span>

namespace feynbench {
namespace {

// The factors for x = 0 and x = 1.
struct Pair {
  Complex zero, one;
};

// The nearest weight at which a rule applies: 0, ±1 or ±i.
Complex nearest_special(Complex weight) {
  const double re = weight.real(), im = weight.imag();
  if (std::max(std::abs(re), std::abs(im)) < 0.5) return 0;
  return std::abs(re) > std::abs(im) ? Complex(std::copysign(1, re), 0)
                                     : Complex(0, std::copysign(1, im));
}

double distance_to_special(Complex weight) {
  const Complex offset = weight - nearest_special(weight);
  return std::abs(offset.real()) + std::abs(offset.imag());
}

// A weight this near to a special one differs from it by rounding alone.
constexpr double kRounding = 0x1p-48;

// A weight near a special one holds its offset, which may decide the amplitude, to few digits.
// Folding stops before it takes a weight nearer than this.
constexpr double kFragile = 0x1p-12;

Complex ratio(Complex numerator, Complex denominator) {
  return numerator * std::conj(denominator) / std::norm(denominator);
}

class Reducer {
 public:
  Reducer(GraphSum& sum, const ReductionRules& rules)
      : sum_(sum),
        graph_(sum.graph),
        weights_(sum.weights),
        rules_(rules),
        state_(graph_.size(), kSettled) {}

  void run(const Checkpoint& checkpoint) {
    for (int v : sum_.vertices) {
      weights_[v] = snapped(weights_[v]);
      revisit(v);
    }
    // Pinned vertices go first: every other rule would spread their edges.
    for (int v : sum_.vertices) {
      if (rules_.pinned && weights_[v] == Complex(0)) remove(v);
    }
    for (long visits = 1; !queue_.empty() && !sum_.scalar.zero(); ++visits) {
      if (checkpoint && visits % 256 == 0) checkpoint();
      const int v = queue_.front();
      queue_.pop_front();
      if (state_[v] == kRemoved) continue;
      state_[v] = kSettled;
      simplify(v);
    }
    std::erase_if(sum_.vertices,
                  [&](int v) { return state_[v] == kRemoved || sum_.scalar.zero(); });
  }

 private:
  enum State : char { kSettled, kQueued, kRemoved };

  static Complex snapped(Complex weight) {
    return distance_to_special(weight) < kRounding ? nearest_special(weight) : weight;
  }

  void revisit(int v) {
    if (state_[v] != kSettled) return;
    state_[v] = kQueued;
    queue_.push_back(v);
  }

  // Removes v, which leaves the terms with x_v = 0, and returns its neighbours.
  VertexSet remove(int v) {
    VertexSet neighbours = std::exchange(graph_[v], {});
    neighbours.for_each([&](int u) { graph_[u].toggle(v), revisit(u); });
    state_[v] = kRemoved;
    return neighbours;
  }

  void negate(const VertexSet& vertices) {
    vertices.for_each([&](int u) { weights_[u] = -weights_[u]; });
  }

  // Gives v these factors. Renaming x_v to 1 − x_v where needed keeps |weight| ≤ 1.
  void assign(int v, Pair factors) {
    if (std::norm(factors.one) > std::norm(factors.zero)) {
      std::swap(factors.zero, factors.one);
      negate(graph_[v]);
    }
    sum_.scalar *= factors.zero;
    if (!sum_.scalar.zero()) weights_[v] = snapped(ratio(factors.one, factors.zero));
    revisit(v);
  }

  void simplify(int v) {
    const Complex weight = weights_[v];
    if (rules_.pinned && weight == Complex(0)) {
      remove(v);
    } else if (graph_[v].empty()) {
      if (rules_.isolated) sum_.scalar *= 1.0 + weight, remove(v);
    } else if (rules_.local_complement && weight.real() == 0 && std::abs(weight.imag()) == 1) {
      local_complement(v);
    } else if (rules_.pivot && weight.imag() == 0 && std::abs(weight.real()) == 1) {
      pivot(v);
    } else if (!(rules_.leaf && fold_leaf(v)) && rules_.twin) {
      fold_twin(v, false) || fold_twin(v, true);
    }
  }

  // For w = ±i and p the parity of the neighbours, 1 + w·(−1)^p = (1 + w)·(−w)^p, and
  // (−w)^p = Π_u (−w)^(x_u) · Π_{u<u'} (−1)^(x_u x_u').
  void local_complement(int v) {
    const Complex weight = weights_[v];
    const VertexSet neighbours = remove(v);
    sum_.scalar *= 1.0 + weight;
    neighbours.for_each([&](int u) {
      weights_[u] *= -weight;
      (graph_[u] ^= neighbours).toggle(u);
    });
  }

  // For w = (−1)^b, the sum over x_u forces x_v = b + (parity of u's other neighbours). What was
  // v's weight becomes a function of that parity: a vertex with its Fourier coefficients.
  void pivot(int u) {
    const int v = pivot_partner(u);
    const double sign = weights_[u].real();
    const Complex weight = weights_[v];
    toggle_edge(graph_, u, v);
    const VertexSet of_u = remove(u), of_v = remove(v);
    if (sign < 0) negate(of_v);
    // Adds (Σ_{a ∈ of_u} x_a)(Σ_{b ∈ of_v} x_b) to the exponent, where x_a x_a = x_a.
    of_v.for_each([&](int b) { graph_[b] ^= of_u; });
    of_u.for_each([&](int a) {
      (graph_[a] ^= of_v).toggle(v);
      if (of_v.contains(a)) weights_[a] = -weights_[a];
    });
    graph_[v] = of_u;
    state_[v] = kSettled;
    assign(v, {1.0 + weight, sign * (1.0 - weight)});
    if (rules_.pinned && weights_[v] == Complex(0)) remove(v);
  }

  // The neighbour that adds the fewest edges, among those that vanish too if there are any.
  int pivot_partner(int u) const {
    std::pair best_key{true, int(graph_.size())};
    int best = -1;
    graph_[u].for_each([&](int v) {
      const bool stays = weights_[v].imag() != 0 || std::abs(weights_[v].real()) != 1;
      if (stays > best_key.first) return;
      if (const std::pair key{stays, graph_[v].size()}; key < best_key) best_key = key, best = v;
    });
    return best;
  }

  // Removes `gone` and gives `kept` these factors, unless that would lose digits.
  bool fold(int gone, int kept, Pair factors) {
    const bool flipped = std::norm(factors.one) > std::norm(factors.zero);
    const double distance = distance_to_special(flipped ? ratio(factors.zero, factors.one)
                                                        : ratio(factors.one, factors.zero));
    const auto nearer_than = [&](int v) { return 2 * distance < distance_to_special(weights_[v]); };
    if (distance >= kRounding && distance < kFragile && nearer_than(gone) && nearer_than(kept)) {
      return false;
    }
    remove(gone);
    assign(kept, factors);
    return true;
  }

  bool fold_leaf(int leaf) {
    if (!graph_[leaf].single()) return false;
    const int parent = graph_[leaf].first();
    const Complex weight = weights_[leaf];
    return fold(leaf, parent, {1.0 + weight, weights_[parent] * (1.0 - weight)});
  }

  // The rest of the graph sees only the parity of two twins, so their weights are convolved.
  bool fold_twin(int v, bool adjacent) {
    if (by_neighbourhood_.empty()) by_neighbourhood_.assign(std::bit_ceil(8 * graph_.size()), -1);
    // A bucket keeps its latest few vertices, whose neighbours may have changed since.
    const Word hash = graph_[v].hash(adjacent ? v : -1);
    int* bucket = &by_neighbourhood_[hash * kBucket % by_neighbourhood_.size()];
    for (int u : std::span(bucket, kBucket)) {
      if (u < 0 || u == v || !are_twins(u, v, adjacent)) continue;
      const Complex a = weights_[u], b = weights_[v];
      if (fold(v, u, {adjacent ? 1.0 - a * b : 1.0 + a * b, a + b})) return true;
    }
    int* dropped = std::find(bucket, bucket + kBucket - 1, v);
    std::copy_backward(bucket, dropped, dropped + 1);
    bucket[0] = v;
    return false;
  }

  bool are_twins(int u, int v, bool adjacent) {
    if (!adjacent) return graph_[u] == graph_[v];
    if (!graph_[u].contains(v)) return false;
    toggle_edge(graph_, u, v);
    const bool same = graph_[u] == graph_[v];
    toggle_edge(graph_, u, v);
    return same;
  }

  static constexpr int kBucket = 4;

  GraphSum& sum_;
  Graph& graph_;
  std::vector<Complex>& weights_;
  ReductionRules rules_;
  std::vector<State> state_;
  std::deque<int> queue_;
  std::vector<int> by_neighbourhood_;
};

}  // namespace

void reduce(GraphSum& sum, const ReductionRules& rules, const Checkpoint& checkpoint) {
  Reducer(sum, rules).run(checkpoint);
}

}  // namespace feynbench
