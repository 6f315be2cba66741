// For the tests of widths/: graphs of at most 32 vertices, and their cut-ranks by brute force.
#pragma once

#include "common/random.hpp"
#include "testing/counting.hpp"
#include "widths/widths.hpp"

namespace feynbench::widths {

inline Pairs random_edges(Random& random, int size) {
  Pairs edges;
  for (int v = 0; v < size; ++v) {
    for (int u = 0; u < v; ++u) {
      if (random.below(2)) edges.emplace_back(u, v);
    }
  }
  return edges;
}

// The square grid with `side` rows. Its treewidth is side, and its rank-width side − 1.
inline Pairs grid_edges(int side) {
  Pairs edges;
  for (int v = 0; v < side * side; ++v) {
    if (v % side != 0) edges.emplace_back(v - 1, v);
    if (v >= side) edges.emplace_back(v - side, v);
  }
  return edges;
}

inline SmallGraph graph_of(int size, const Pairs& edges) {
  SmallGraph graph(size);
  for (const auto& [u, v] : edges) {
    graph[u] |= bit(v);
    graph[v] |= bit(u);
  }
  return graph;
}

inline int cut_rank_by_counting(const SmallGraph& graph, Subset side) {
  return testing::rank_by_counting(side, [&](int vertex) { return graph[vertex]; });
}

// The largest cut-rank at an inner node, or −1 if the root does not hold every vertex once.
inline int width_of_tree(const SmallGraph& graph, const Merges& merges) {
  std::vector<Subset> leaves;
  for (int vertex = 0; vertex < int(graph.size()); ++vertex) leaves.push_back(bit(vertex));
  int width = 0;
  for (const auto& [left, right] : merges) {
    if (leaves.at(left) & leaves.at(right)) return -1;
    leaves.push_back(leaves[left] | leaves[right]);
    width = std::max(width, cut_rank_by_counting(graph, leaves.back()));
  }
  return leaves.back() == bit(int(graph.size())) - 1 ? width : -1;
}

}  // namespace feynbench::widths
