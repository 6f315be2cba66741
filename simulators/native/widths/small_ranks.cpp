// Exact linear rank-width and rank-width, from a table of the cut-rank ρ of every subset.
#include <array>
#include <limits>

#include "widths/widths.hpp"

namespace feynbench::widths {
namespace {

using Ranks = std::vector<std::uint8_t>;

// The minimum of row and row ^ b is the one without the highest bit of b, which is b's pivot.
int cut_rank(const SmallGraph& graph, Subset side) {
  std::array<Subset, kLargestExact> basis;
  int rank = 0;
  for_each_bit(side, [&](int vertex) {
    Subset row = graph[vertex] & ~side;
    for (int i = 0; i < rank; ++i) row = std::min(row, row ^ basis[i]);
    basis[rank] = row;
    rank += row != 0;
  });
  return rank;
}

// Indexed by subset. A set and its complement have the same cut-rank.
Ranks all_cut_ranks(const SmallGraph& graph) {
  Ranks ranks(bit(int(graph.size())));
  const Subset all = Subset(ranks.size() - 1);
  for (Subset side = 0; side <= all / 2; ++side) {
    const bool is_smaller = 2 * std::popcount(side) <= int(graph.size());
    ranks[side] = std::uint8_t(cut_rank(graph, is_smaller ? side : all ^ side));
    ranks[all ^ side] = ranks[side];
  }
  return ranks;
}

// best[S] = extend(S, min_v best[S − v]): the best value of an order that begins with the set S.
template <class Value, class Extend>
std::vector<Value> best_prefixes(std::size_t subsets, Extend extend) {
  std::vector<Value> best(subsets);
  for (Subset set = 1; set < subsets; ++set) {
    Value least = std::numeric_limits<Value>::max();
    for_each_bit(set, [&](int last) { least = std::min(least, best[set ^ bit(last)]); });
    best[set] = Value(extend(set, least));
  }
  return best;
}

// Which sets are the leaves of a binary tree whose every subtree has cut-rank at most `width`.
class Splitter {
 public:
  Splitter(const Ranks& ranks, int width) : ranks_(ranks), width_(width), parts_(ranks.size()) {}

  bool fits(Subset set) {
    if (ranks_[set] > width_) return false;
    if (std::has_single_bit(set)) return true;
    if (!parts_[set]) parts_[set] = find_part(set);
    return parts_[set] != set;
  }

  // Appends the tree of a set that fits, and returns its root.
  int append_tree(Subset set, int size, Merges& merges) const {
    if (std::has_single_bit(set)) return lowest_bit(set);
    const int left = append_tree(parts_[set], size, merges);
    const int right = append_tree(set ^ parts_[set], size, merges);
    merges.emplace_back(left, right);
    return size + int(merges.size()) - 1;
  }

 private:
  // One side of a split of `set` into two sets that fit, or `set` itself if there is no such split.
  Subset find_part(Subset set) {
    const Subset rest = set & (set - 1);  // The lowest vertex stays on the other side.
    for (Subset part = rest; part; part = (part - 1) & rest) {
      if (ranks_[part] <= width_ && fits(set ^ part) && fits(part)) return part;
    }
    return set;
  }

  const Ranks& ranks_;
  int width_;
  std::vector<Subset> parts_;  // One child of the set; the set itself if none; 0 if not known.
};

}  // namespace

std::vector<int> optimal_order(const SmallGraph& graph) {
  const Ranks ranks = all_cut_ranks(graph);
  const auto widest_cut = [&](Subset set, std::uint8_t before) {
    return std::max(ranks[set], before);
  };
  const int width = best_prefixes<std::uint8_t>(ranks.size(), widest_cut).back();

  // The least Σ_i 2^(r_i) of the orders that keep to that width.
  constexpr int kTooWide = 0xffff;
  static_assert((kLargestExact << (kLargestExact / 2)) < kTooWide);
  const auto costs = best_prefixes<std::uint16_t>(ranks.size(), [&](Subset set, int before) {
    return ranks[set] > width ? kTooWide : std::min(kTooWide, before + (1 << ranks[set]));
  });

  // Read the order backwards from the table.
  std::vector<int> order(graph.size());
  for (Subset set = Subset(ranks.size() - 1); set;) {
    int last = lowest_bit(set);
    for_each_bit(set, [&](int vertex) {
      if (costs[set ^ bit(vertex)] <= costs[set ^ bit(last)]) last = vertex;
    });
    set ^= bit(last);
    order[std::popcount(set)] = last;
  }
  return order;
}

RankTree optimal_rank_tree(const SmallGraph& graph) {
  const int size = int(graph.size());
  if (size < 2) return {0, {}};
  const Ranks ranks = all_cut_ranks(graph);
  const Subset all = Subset(ranks.size() - 1);
  for (int width = 0;; ++width) {
    Splitter splitter(ranks, width);
    for (Subset side = 1; side < all; ++side) {
      if (ranks[side] > width) continue;
      // Every tree has an edge with at least a third of the leaves on each side: start from that.
      const int count = std::popcount(side);
      if (3 * count < size || 2 * count > size) continue;
      if (!splitter.fits(side) || !splitter.fits(all ^ side)) continue;
      Merges merges;
      const int left = splitter.append_tree(side, size, merges);
      const int right = splitter.append_tree(all ^ side, size, merges);
      merges.emplace_back(left, right);
      return {width, merges};
    }
  }
}

}  // namespace feynbench::widths
