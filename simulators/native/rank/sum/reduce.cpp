#include "rank/sum/reduce.hpp"

#include <deque>
#include <span>

namespace feynbench {
namespace {

// The factors for x = 0 and x = 1.
struct Pair {
  Precise zero, one;
};

// The nearest weight at which a rule applies: 0, ±1 or ±i.
Complex nearest_special(Complex weight) {
  const double re = weight.real();
  const double im = weight.imag();
  if (std::max(std::abs(re), std::abs(im)) < 0.5) return 0;
  return std::abs(re) > std::abs(im) ? Complex(std::copysign(1, re), 0)
                                     : Complex(0, std::copysign(1, im));
}

double distance_to_special(const Precise& weight) {
  const Complex offset = weight.rounded() - nearest_special(weight.rounded()) + weight.remainder();
  return std::abs(offset.real()) + std::abs(offset.imag());
}

// A weight this near to a special one differs from it by the rounding of a double, and by that of
// the reduction.
constexpr double kRounding = 0x1p-48, kOwnRounding = 0x1p-96;

// A weight near a special one holds its offset, which may decide the amplitude, to few digits.
// Folding stops before it takes a weight nearer than this.
constexpr double kFragile = 0x1p-12;

// A weight this near to a special one may stand for a small factor of the amplitude.
constexpr double kSuppressing = 0x1p-8;

bool is_unit(DoubleDouble part) { return std::abs(part.high) == 1 && part.low == 0; }
bool is_sign(const Precise& weight) { return weight.im.high == 0 && is_unit(weight.re); }
bool is_quarter_turn(const Precise& weight) { return weight.re.high == 0 && is_unit(weight.im); }

// The factors as the larger one, and the ratio of the other to it.
struct Normalised {
  bool flipped;
  Complex larger;
  Precise weight;

  explicit Normalised(const Pair& factors)
      : flipped(std::norm(factors.one.rounded()) > std::norm(factors.zero.rounded())) {
    const Precise& denominator = flipped ? factors.one : factors.zero;
    const Precise& numerator = flipped ? factors.zero : factors.one;
    larger = denominator.rounded();
    if (!numerator.zero()) weight = numerator / denominator;
  }
};

// The bound on the work, in words of sets read, of some ten nanoseconds each. A sum whose weights
// are all Clifford has none: it reduces to its value in polynomial time.
double work_bound(std::size_t vertices, long not_clifford) {
  if (not_clifford == 0) return HUGE_VAL;
  return 2e8 + 200 * double(vertices);
}

class Reducer {
 public:
  Reducer(GraphSum& sum, const Reduction& reduction)
      : sum_(sum),
        graph_(sum.graph),
        weights_(sum.weights),
        rules_(reduction.rules),
        any_bits_(reduction.bits == Bits::kAny),
        keeps_offsets_(reduction.offsets == Offsets::kKept),
        vertices_(graph_.size()) {
    for (int vertex : reduction.kept) vertices_[vertex].open = true;
  }

  bool run(const Checkpoint& checkpoint) {
    for (const auto [vertex, flipped] : sum_.open) {
      vertices_[vertex].open = true;
      vertices_[vertex].flipped = flipped;
    }
    long not_clifford = 0;
    for (int v : sum_.vertices) {
      not_clifford += !snap(weights_[v], keeps_offsets_ ? 0 : kRounding);
      revisit(v);
    }
    // Pinned vertices go first: every other rule would spread their edges.
    for (int v : sum_.vertices) {
      if (is_pinned(v)) remove(v);
    }
    const double bound = work_bound(graph_.size(), not_clifford);
    // In a large graph that cannot vanish, a careless order would make all rows dense.
    constexpr long kMany = 4096;
    most_edges_ = not_clifford < kMany ? 1 << 18 : 1 << 12;
    for (long visits = 1; !is_zero() && double(work_) < bound; ++visits) {
      if (checkpoint && visits % 256 == 0) checkpoint();
      if (queue_.empty() && !admit_postponed()) break;
      const int v = queue_.front();
      queue_.pop_front();
      if (vertices_[v].state == kRemoved) continue;
      vertices_[v].state = kSettled;
      simplify(v);
    }
    std::erase_if(sum_.vertices,
                  [&](int v) { return vertices_[v].state == kRemoved || is_zero(); });
    for (OpenVertex& open : sum_.open) open.flipped = vertices_[open.vertex].flipped;
    return kept_digits_;
  }

 private:
  enum State : char { kSettled, kQueued, kRemoved };

  struct Vertex {
    State state = kSettled;
    bool open = false;     // Or kept.
    bool flipped = false;  // Whether x has been renamed to 1 − x.
    bool generic = false;  // Whether no rule may depend on its weight.
  };

  struct Seen {
    int vertex = -1;
    std::uint32_t hash = 0;  // Of its neighbours at that time.
  };

  // Makes the weight special if it is within `reach` of that, and says whether it is special now.
  bool snap(Precise& weight, double reach) {
    Inexactness& inexactness = sum_.inexactness;
    const double distance = distance_to_special(weight);
    if (distance == 0) return true;
    if (distance < reach) {
      // A folded weight that is off by the reduction's own rounding was special all along.
      if (keeps_offsets_ || distance >= kOwnRounding || !has_folded_) inexactness.lost += distance;
      weight = nearest_special(weight.rounded());
      return true;
    }
    if (distance < kSuppressing) {
      inexactness.fragile += (inexactness.of_weights + kDoubleDoubleRounding) / distance;
      inexactness.suppression -= std::ilogb(distance);
    }
    return false;
  }

  void multiply_scalar(Complex factor) {
    sum_.scalar *= factor;
    const auto is_whole = [](double part) { return part == double(int(part)); };
    if (!is_whole(factor.real()) || !is_whole(factor.imag())) sum_.inexactness.relative += 0x1p-53;
  }

  bool is_zero() const { return !any_bits_ && sum_.scalar.zero(); }
  bool is_ordinary(int v) const { return !vertices_[v].open && !vertices_[v].generic; }
  bool is_pinned(int v) const { return rules_.pinned && is_ordinary(v) && weights_[v].zero(); }

  void revisit(int v) {
    if (vertices_[v].state != kSettled) return;
    vertices_[v].state = kQueued;
    queue_.push_back(v);
  }

  // Whether a rule that toggles so many edges must wait until the cheaper ones are done.
  bool postpones(int v, long edges) {
    if (edges <= most_edges_) return false;
    postponed_.push_back(v);
    return true;
  }

  bool admit_postponed() {
    most_edges_ *= 4;
    for (int v : std::exchange(postponed_, {})) revisit(v);
    return !queue_.empty();
  }

  // Removes v, which leaves the terms with x_v = 0, and returns its neighbours.
  VertexSet remove(int v) {
    VertexSet neighbours = std::exchange(graph_[v], {});
    neighbours.for_each([&](int u) {
      graph_[u].toggle(v);
      revisit(u);
      work_ += 4 + graph_[u].words() / 4;
    });
    vertices_[v].state = kRemoved;
    return neighbours;
  }

  void add_neighbours(int v, const VertexSet& others) {
    work_ += graph_[v].words() + others.words();
    graph_[v] ^= others;
  }

  void negate(const VertexSet& vertices) {
    vertices.for_each([&](int u) { weights_[u] = -weights_[u]; });
  }

  // Gives v these factors. Renaming x_v to 1 − x_v where needed keeps |weight| ≤ 1.
  void assign(int v, const Normalised& factors) {
    if (factors.flipped) {
      negate(graph_[v]);
      vertices_[v].flipped ^= true;
    }
    multiply_scalar(factors.larger);
    weights_[v] = factors.weight;
    revisit(v);
  }

  void simplify(int v) {
    if (vertices_[v].open) return;
    work_ += 4 + graph_[v].words();
    if (is_pinned(v)) {
      remove(v);
    } else if (graph_[v].empty()) {
      if (!rules_.isolated) return;
      multiply_scalar((1.0 + weights_[v]).rounded());
      remove(v);
    } else if (rules_.local_complement && is_ordinary(v) && is_quarter_turn(weights_[v])) {
      local_complement(v);
    } else if (rules_.pivot && is_ordinary(v) && is_sign(weights_[v]) && pivot(v)) {
      return;
    } else if (!(rules_.leaf && fold_leaf(v)) && rules_.twin && !fold_twin(v, false)) {
      fold_twin(v, true);
    }
  }

  // For w = ±i and p the parity of the neighbours, 1 + w·(−1)^p = (1 + w)·(−w)^p, and
  // (−w)^p = Π_u (−w)^(x_u) · Π_{u<u'} (−1)^(x_u x_u').
  void local_complement(int v) {
    const long degree = graph_[v].size();
    if (postpones(v, degree * degree / 2)) return;
    const double sign = weights_[v].im.high;
    const VertexSet neighbours = remove(v);
    sum_.scalar *= Complex(1, sign);
    neighbours.for_each([&](int u) {
      weights_[u] = weights_[u].times_i().times_power_of_two(-sign);
      add_neighbours(u, neighbours);
      graph_[u].toggle(u);
    });
  }

  // For w = (−1)^b, the sum over x_u forces x_v = b + (parity of u's other neighbours). What was
  // v's weight becomes a function of that parity: a vertex with its Fourier coefficients.
  // Returns false if u has no neighbour that could be v.
  bool pivot(int u) {
    const int v = pivot_partner(u);
    if (v < 0) return false;
    if (postpones(u, long(graph_[u].size()) * graph_[v].size())) return true;
    const double sign = weights_[u].re.high;
    const Precise weight = weights_[v];
    toggle_edge(graph_, u, v);
    const VertexSet of_u = remove(u);
    const VertexSet of_v = remove(v);
    if (sign < 0) negate(of_v);
    // Adds (Σ_{a ∈ of_u} x_a)(Σ_{b ∈ of_v} x_b) to the exponent, where x_a x_a = x_a.
    of_v.for_each([&](int b) { add_neighbours(b, of_u); });
    of_u.for_each([&](int a) {
      add_neighbours(a, of_v);
      graph_[a].toggle(v);
      if (of_v.contains(a)) weights_[a] = -weights_[a];
    });
    graph_[v] = of_u;
    vertices_[v].state = kSettled;
    assign(v, Normalised({1.0 + weight, (1.0 - weight).times_power_of_two(sign)}));
    if (is_pinned(v)) remove(v);
    return true;
  }

  // The neighbour that adds the fewest edges, among those that vanish too if there are any.
  int pivot_partner(int u) {
    std::pair best_key{true, int(graph_.size())};
    int best = -1;
    graph_[u].for_each([&](int v) {
      const bool stays = vertices_[v].generic || !is_sign(weights_[v]);
      if (vertices_[v].open || stays > best_key.first) return;
      work_ += graph_[v].words();
      const std::pair key{stays, graph_[v].size()};
      if (key >= best_key) return;
      best_key = key;
      best = v;
    });
    return best;
  }

  // Removes `gone` and gives `kept` these factors, unless that would lose digits.
  bool fold(int gone, int kept, const Pair& pair) {
    Normalised factors(pair);
    const double reach = keeps_offsets_ ? kOwnRounding : kRounding;
    const double distance = distance_to_special(factors.weight);
    const double before =
        std::min(distance_to_special(weights_[gone]), distance_to_special(weights_[kept]));
    if (distance >= reach && distance < kFragile && 2 * distance < before) {
      if (!any_bits_) return false;
      kept_digits_ = false;
    }
    // Folding with a special weight only exchanges the special weights, and makes no new one.
    has_folded_ = true;
    if (before > 0) snap(factors.weight, reach);
    remove(gone);
    assign(kept, factors);
    vertices_[kept].generic = any_bits_;
    return true;
  }

  bool fold_leaf(int leaf) {
    if (!graph_[leaf].single()) return false;
    const int parent = graph_[leaf].first();
    const Precise& weight = weights_[leaf];
    return fold(leaf, parent, {1.0 + weight, weights_[parent] * (1.0 - weight)});
  }

  // The rest of the graph sees only the parity of two twins, so their weights are convolved.
  bool fold_twin(int v, bool adjacent) {
    if (by_neighbourhood_.empty()) by_neighbourhood_.resize(std::bit_ceil(8 * graph_.size()));
    // A bucket keeps its latest few vertices, whose neighbours may have changed since.
    const Word hash = graph_[v].hash(adjacent ? v : -1);
    const Seen own{v, std::uint32_t(hash >> 32)};
    Seen* bucket = &by_neighbourhood_[hash * kBucket & (by_neighbourhood_.size() - 1)];
    for (const auto [u, its_hash] : std::span(bucket, kBucket)) {
      if (its_hash != own.hash || u < 0 || u == v || !are_twins(u, v, adjacent)) continue;
      const Precise a = weights_[u];
      const Precise b = weights_[v];
      if (fold(v, u, {adjacent ? 1.0 - a * b : 1.0 + a * b, a + b})) return true;
    }
    Seen* dropped = std::ranges::find(bucket, bucket + kBucket - 1, v, &Seen::vertex);
    for (; dropped != bucket; --dropped) dropped[0] = dropped[-1];
    bucket[0] = own;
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
  std::vector<Precise>& weights_;
  ReductionRules rules_;
  bool any_bits_, keeps_offsets_;
  bool has_folded_ = false;
  std::vector<Vertex> vertices_;
  std::deque<int> queue_;
  std::vector<int> postponed_;
  std::vector<Seen> by_neighbourhood_;
  long most_edges_ = 0;
  long work_ = 0;
  bool kept_digits_ = true;
};

}  // namespace

bool reduce(GraphSum& sum, const Reduction& reduction, const Checkpoint& checkpoint) {
  sum.kept = reduction.kept;
  return Reducer(sum, reduction).run(checkpoint);
}

}  // namespace feynbench
