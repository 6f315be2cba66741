#include "rank/plan/index_annealer.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

// What the trip of an entry through memory costs beside a multiplication: in a product that runs
// inside a pass, and in one whose entries are copied to tiles.
constexpr double kTripInPass = 1, kTripToTile = 8;
// The price of a table that is too wide rises by this share for each bit.
constexpr double kSurchargePerBit = 0.3;
// The tree first takes shape without slices. Then they change after every few sweeps, and the
// weight of the tables that are too wide rises until none is left.
constexpr double kShareUnsliced = 0.1, kFirstWeightOfExcess = 0.2, kLastWeightOfExcess = 1;
constexpr int kSweepsPerSliceMove = 8;
constexpr double kSlicesColderBy = 3;

double two_to(int exponent) { return power_of_two(std::min(exponent, 900)); }

class IndexAnnealer {
 public:
  IndexAnnealer(const IndexNetwork& network, const SlicedPairings& start, int widest)
      : network_(network),
        leaves_(int(network.tensors.size())),
        words_(network.variables.size() / 64 + 1),
        widest_(widest),
        nodes_(leaves_ + start.pairings.size()),
        sets_(nodes_.size() * words_),
        scratch_(words_),
        holders_(network.variables.size()),
        is_output_(network.variables.size()),
        inside_(nodes_.size()),
        gains_(network.variables.size()),
        reliefs_(network.variables.size()) {
    for (int node = leaves_; node < int(nodes_.size()); ++node) {
      nodes_[node].children = start.pairings[node - leaves_];
      for (int child : nodes_[node].children) nodes_[child].parent = node;
    }
    for (int leaf = 0; leaf < leaves_; ++leaf) {
      for (int index : network.tensors[leaf].indices) holders_[index].push_back(leaf);
    }
    for (int index : network.outputs) is_output_[index] = true;
    for (int index = 0; index < int(holders_.size()); ++index) mark(index);
    for (int index : start.sliced) slice(index);
    reprice();
  }

  SlicedPairings run(const IndexAnnealing& annealing, Random& random,
                     const Checkpoint& checkpoint) {
    const double sweeps =
        std::max(1.0, annealing.seconds / (seconds_per_index_move(network_) * leaves_));
    double beta = 0;
    for (long sweep = 0; sweep < sweeps; ++sweep) {
      const double done = double(sweep) / sweeps;
      if (checkpoint && sweep % 16 == 0) checkpoint();
      if (const double due = std::lerp(annealing.first_beta, annealing.last_beta, done);
          due > 1.02 * beta) {
        set_temperature(beta = due);
      }
      for (int node = leaves_; node < int(nodes_.size()); ++node) {
        const Word draw = random.next();
        if (nodes_[node].parent >= 0) try_rotation(node, draw & 1, tolerances_[draw >> 58]);
      }
      if (sweep % kSweepsPerSliceMove == 0 && done >= kShareUnsliced) {
        is_limited_ = true;
        const double weight = std::lerp(kFirstWeightOfExcess, kLastWeightOfExcess, done);
        change_slices(weight, beta * kSlicesColderBy, random);
        if (done > 0.7) keep_if_best();
      }
    }
    is_limited_ = true;
    for (reprice(); excess_ > 0; reprice()) {
      const int index = best_to_slice(4, 0, random).first;
      if (index < 0) break;
      slice(index);
    }
    keep_if_best();
    return std::move(best_);
  }

 private:
  struct Node {
    std::array<int, 2> children{-1, -1};
    int parent = -1;
    int rank = 0;    // Its indices that are not sliced.
    int joined = 0;  // Those of its two children together.
    double price = 0;
    Word words = 0;  // Those of its set that may be non-zero. The others hold zeros.
  };

  Word* set_of(int node) { return &sets_[node * words_]; }

  // In multiplications. An entry's trip through memory is dearer where it is copied to a tile.
  static double plain_price(int first, int second, int joined, int rank) {
    const auto [branch, stem] = std::minmax(first, second);
    const int inner = joined - rank;
    const int columns = joined - stem;
    const bool is_small = is_small_product(inner, columns, branch - inner - columns);
    return two_to(joined) + (two_to(stem) + two_to(rank)) * (is_small ? kTripInPass : kTripToTile) +
           two_to(branch) * kTripToTile;
  }

  double price(int first, int second, int joined, int rank) const {
    const double plain = plain_price(first, second, joined, rank);
    const int excess = std::max({first, second, rank}) - widest_;
    return is_limited_ && excess > 0 ? plain * (1 + kSurchargePerBit * excess) : plain;
  }

  void set_temperature(double beta) {
    for (std::size_t i = 0; i < tolerances_.size(); ++i) {
      tolerances_[i] = std::pow((double(i) + 0.5) / tolerances_.size(), -std::numbers::ln2 / beta);
    }
  }

  // The child `side` of `node` changes places with the node's sibling.
  void try_rotation(int node, int side, double tolerance) {
    Node& lower = nodes_[node];
    Node& upper = nodes_[lower.parent];
    const int kept = lower.children[1 - side];
    int& raised = lower.children[side];
    int& lowered = upper.children[upper.children[0] == node];
    const Word *of_kept = set_of(kept), *of_lowered = set_of(lowered);
    const Word *of_raised = set_of(raised), *above = set_of(lower.parent);
    Word* __restrict made = scratch_.data();
    int lower_joined = 0, rank = 0, upper_joined = nodes_[raised].rank;
    Word words = 0;
    for_each_bit(nodes_[kept].words | nodes_[lowered].words, [&](int w) {
      const Word both = of_kept[w] | of_lowered[w];
      made[w] = both & (of_raised[w] | above[w]);
      lower_joined += std::popcount(both);
      rank += std::popcount(made[w]);
      upper_joined += std::popcount(made[w] & ~of_raised[w]);
      words |= Word(made[w] != 0) << w;
    });
    const double lower_price = price(nodes_[kept].rank, nodes_[lowered].rank, lower_joined, rank);
    const double upper_price = price(rank, nodes_[raised].rank, upper_joined, upper.rank);
    if (lower_price + upper_price > (lower.price + upper.price) * tolerance) return;
    std::swap(raised, lowered);
    std::swap(nodes_[raised].parent, nodes_[lowered].parent);
    Word* own = set_of(node);
    for_each_bit(lower.words | words, [&](int w) { own[w] = words >> w & 1 ? made[w] : 0; });
    lower.words = words;
    lower.rank = rank;
    lower.joined = lower_joined;
    lower.price = lower_price;
    upper.joined = upper_joined;
    upper.price = upper_price;
  }

  // Puts the index into the tables that hold some of its tensors, but not all.
  void mark(int index) {
    const int all = int(holders_[index].size()) + is_output_[index];
    for (int leaf : holders_[index]) {
      for (int node = leaf; node >= 0; node = nodes_[node].parent) ++inside_[node];
    }
    for (int leaf : holders_[index]) {
      for (int node = leaf; node >= 0 && inside_[node]; node = nodes_[node].parent) {
        if (std::exchange(inside_[node], 0) == all) continue;
        set_of(node)[index / 64] |= bit(index % 64);
        nodes_[node].words |= bit(index / 64);
      }
    }
  }

  void slice(int index) {
    sliced_.push_back(index);
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      set_of(int(node))[index / 64] &= ~bit(index % 64);
    }
  }

  void unslice(int place) {
    mark(sliced_[place]);
    sliced_.erase(sliced_.begin() + place);
  }

  void reprice() {
    total_ = excess_ = 0;
    for (int node = 0; node < int(nodes_.size()); ++node) {
      const Word* set = set_of(node);
      int rank = 0;
      for_each_bit(nodes_[node].words, [&](int w) { rank += std::popcount(set[w]); });
      nodes_[node].rank = rank;
      if (rank > widest_) excess_ += two_to(rank - widest_) - 1;
    }
    for (int node = leaves_; node < int(nodes_.size()); ++node) {
      Node& it = nodes_[node];
      const auto [left, right] = it.children;
      const Word *a = set_of(left), *b = set_of(right);
      it.joined = 0;
      for_each_bit(nodes_[left].words | nodes_[right].words,
                   [&](int w) { it.joined += std::popcount(a[w] | b[w]); });
      it.price = price(nodes_[left].rank, nodes_[right].rank, it.joined, it.rank);
      total_ += plain_price(nodes_[left].rank, nodes_[right].rank, it.joined, it.rank);
    }
  }

  double energy(double total, double excess, std::size_t slices, double weight) const {
    return std::log2(total) + double(slices) + weight * std::log2(1 + excess);
  }

  // The index whose slicing leaves the least energy, with some noise, and that energy.
  std::pair<int, double> best_to_slice(double weight, double temperature, Random& random) {
    constexpr double kNegligible = 1e-4;
    candidates_.clear();
    for (int node = leaves_; node < int(nodes_.size()); ++node) {
      const Node& it = nodes_[node];
      const auto [left, right] = it.children;
      const double half =
          plain_price(nodes_[left].rank, nodes_[right].rank, it.joined, it.rank) / 2;
      if (half < kNegligible * total_ && it.rank <= widest_) continue;
      const double relief = it.rank > widest_ ? two_to(it.rank - widest_ - 1) : 0;
      const Word *a = set_of(left), *b = set_of(right), *own = set_of(node);
      for_each_bit(nodes_[left].words | nodes_[right].words, [&](int w) {
        for_each_bit(a[w] | b[w], [&](int place) {
          const int index = w * 64 + place;
          if (gains_[index] == 0) candidates_.push_back(index);
          gains_[index] += half;
          reliefs_[index] += own[w] >> place & 1 ? relief : 0;
        });
      });
    }
    std::pair best{-1, HUGE_VAL};
    double best_key = HUGE_VAL;
    for (int index : candidates_) {
      const double total = total_ - std::exchange(gains_[index], 0);
      const double relief = std::exchange(reliefs_[index], 0);
      if (is_output_[index] || (excess_ > 0 && relief == 0)) continue;
      const double found =
          energy(total, std::max(0.0, excess_ - relief), sliced_.size() + 1, weight);
      const double key = found + temperature * std::log(-std::log(random.uniform()));
      if (key < best_key) {
        best_key = key;
        best = {index, found};
      }
    }
    return best;
  }

  // Takes back one slice, or none, and then adds the best one if that lowers the energy.
  void change_slices(double weight, double beta, Random& random) {
    if (!sliced_.empty() && random.below(4)) unslice(random.below(int(sliced_.size())));
    reprice();
    if (excess_ == 0) return;
    const auto [index, with_it] = best_to_slice(weight, 1 / beta, random);
    const double noise = std::log(random.uniform() / random.uniform()) / beta;
    if (index < 0 || with_it > energy(total_, excess_, sliced_.size(), weight) + noise) return;
    slice(index);
    reprice();
  }

  void keep_if_best() {
    constexpr double kSecondsPerMultiplication = 0.2e-9;
    const double seconds = std::ldexp(total_ * kSecondsPerMultiplication, int(sliced_.size()));
    if (excess_ > 0 || seconds >= best_.seconds) return;
    best_ = {{}, sliced_, seconds, std::ranges::max(nodes_, {}, &Node::rank).rank, widest_};
    std::vector<int> name = identity_order(nodes_.size());
    std::vector<int> inner{int(std::ranges::find(nodes_, -1, &Node::parent) - nodes_.begin())};
    for (std::size_t i = 0; i < inner.size(); ++i) {
      for (int child : nodes_[inner[i]].children) {
        if (child >= leaves_) inner.push_back(child);
      }
    }
    for (auto node = inner.rbegin(); node != inner.rend(); ++node) {
      const auto [left, right] = nodes_[*node].children;
      name[*node] = leaves_ + int(best_.pairings.size());
      best_.pairings.push_back({name[left], name[right]});
    }
  }

  const IndexNetwork& network_;
  const int leaves_;
  const std::size_t words_;
  const int widest_;
  std::vector<Node> nodes_;
  std::vector<Word> sets_;  // For each node, the indices of its table that are not sliced.
  std::vector<Word> scratch_;
  std::vector<Order> holders_;
  std::vector<bool> is_output_;
  Order sliced_;
  bool is_limited_ = false;
  double total_ = 0;   // The price of one slice.
  double excess_ = 0;  // The tables that would be needed beyond one of the widest size for each.
  std::array<double, 64> tolerances_;  // Quantiles of the factor by which a price may rise.
  std::vector<int> inside_;
  std::vector<double> gains_, reliefs_;
  Order candidates_;
  SlicedPairings best_;
};

}  // namespace

double seconds_per_index_move(const IndexNetwork& network) {
  return 1e-9 * (45 + double(network.variables.size() / 64));
}

SlicedPairings anneal_indices(const IndexNetwork& network, const SlicedPairings& start,
                              const IndexAnnealing& annealing, Random& random,
                              const Checkpoint& checkpoint) {
  return IndexAnnealer(network, start, annealing.widest).run(annealing, random, checkpoint);
}

}  // namespace feynbench
