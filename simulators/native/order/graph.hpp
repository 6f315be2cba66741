// Simple graphs, their linear orders and the cut-ranks along an order.
#pragma once

#include <climits>
#include <functional>
#include <vector>

#include "common/vertex_set.hpp"

namespace feynbench {

using Graph = std::vector<VertexSet>;  // The neighbours of each vertex.
using Order = std::vector<int>;        // The vertex at each position.

// Long work calls this often. It throws to stop the work.
using Checkpoint = std::function<void()>;

inline void toggle_edge(Graph& graph, int u, int v) {
  graph[u].toggle(v);
  graph[v].toggle(u);
}

// The subgraph induced by `vertices`, in which vertices[i] is called i.
Graph induced_subgraph(const Graph& graph, const Order& vertices);

Order identity_order(std::size_t size);

// The vertices in ascending order of their keys; ties keep their numbering.
Order sorted_by(const std::vector<double>& keys);

// The vertices that `root` reaches without entering `seen`, nearest first. They join `seen`.
Order breadth_first(const Graph& graph, int root, std::vector<bool>& seen);

// Entry i is the rank over GF(2) of A[X, V \ X], X being the first i + 1 vertices of `order`.
// Once a rank reaches `ceiling`, the work stops and the remaining entries are `ceiling` too.
std::vector<int> cut_ranks(const Graph& graph, const Order& order,
                           const Checkpoint& checkpoint = {}, int ceiling = INT_MAX);

// Σ_i 2^(r_i), the number of array entries that a contraction along the order computes.
double line_cost(const std::vector<int>& ranks);

}  // namespace feynbench
