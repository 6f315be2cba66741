// Exact widths of small graphs, and the search for a rank decomposition of a large one.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "common/vertex_set.hpp"

namespace feynbench::widths {

using Pairs = std::vector<std::pair<int, int>>;

// A binary tree over the leaves 0, …, n − 1. Entry i holds the children of node n + i.
using Merges = Pairs;

struct RankTree {
  int width;
  Merges merges;
};

// The exact searches keep tables indexed by the subsets of the vertices.
constexpr int kLargestExact = 20;
using Subset = std::uint32_t;
using SmallGraph = std::vector<Subset>;  // The neighbours of each vertex.

// An order whose largest cut-rank r_i is least, and among those one of least Σ_i 2^(r_i).
std::vector<int> optimal_order(const SmallGraph& graph);

// A rank decomposition of least width.
RankTree optimal_rank_tree(const SmallGraph& graph);

// An elimination order in which no vertex has more than `width` neighbours left, if there is one.
std::optional<std::vector<int>> elimination_order(const SmallGraph& graph, int width);

// The narrowest tree met while annealing from each start, if any is narrower than `width_to_beat`.
// `work` counts word operations. `checkpoint` is called often, and throws to stop the search.
std::optional<RankTree> search_rank_tree(int size, const Pairs& edges,
                                         const std::vector<Merges>& starts, int width_to_beat,
                                         double work, const std::function<void()>& checkpoint);

}  // namespace feynbench::widths
