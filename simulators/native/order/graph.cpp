#include "order/graph.hpp"

#include <cmath>
#include <numeric>

namespace feynbench {

Graph induced_subgraph(const Graph& graph, const Order& vertices) {
  std::vector<int> name(graph.size(), -1);
  for (std::size_t i = 0; i < vertices.size(); ++i) name[vertices[i]] = int(i);
  Graph result(vertices.size());
  // Visiting the new names in ascending order makes every insertion an append.
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    graph[vertices[i]].for_each([&](int neighbour) {
      if (name[neighbour] >= 0) result[name[neighbour]].toggle(int(i));
    });
  }
  return result;
}

Order identity_order(std::size_t size) {
  Order order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

Order sorted_by(const std::vector<double>& keys) {
  Order order = identity_order(keys.size());
  std::ranges::stable_sort(order, {}, [&](int vertex) { return keys[vertex]; });
  return order;
}

Order breadth_first(const Graph& graph, int root, std::vector<bool>& seen) {
  Order found;
  const auto visit = [&](int vertex) {
    if (!seen[vertex]) seen[vertex] = true, found.push_back(vertex);
  };
  visit(root);
  for (std::size_t i = 0; i < found.size(); ++i) graph[found[i]].for_each(visit);
  return found;
}

std::vector<int> cut_ranks(const Graph& graph, const Order& order, const Checkpoint& checkpoint) {
  // The rows of A[X, V \ X] are kept with distinct last entries, so a row vanishes exactly when
  // the sweep passes its last entry. Entries already passed are stale and never looked at.
  Graph rows = induced_subgraph(graph, order);
  std::vector<int> row_ending_at(order.size(), -1), ranks(order.size());
  int rank = 0;
  for (int i = 0; i < int(order.size()); ++i) {
    if (checkpoint && i % 256 == 255) checkpoint();
    if (row_ending_at[i] >= 0) {
      rows[row_ending_at[i]] = {};
      --rank;
    }
    VertexSet& row = rows[i];
    while (!row.empty() && row.last() > i && row_ending_at[row.last()] >= 0) {
      row ^= rows[row_ending_at[row.last()]];
    }
    if (!row.empty() && row.last() > i) {
      row_ending_at[row.last()] = i;
      ++rank;
    }
    ranks[i] = rank;
  }
  return ranks;
}

double sweep_cost(const std::vector<int>& ranks) {
  constexpr int kLargestExponent = 960;  // Keeps the sum finite.
  double cost = 0;
  for (int rank : ranks)
    cost += rank < 63 ? double(1LL << rank) : std::exp2(std::min(rank, kLargestExponent));
  return cost;
}

}  // namespace feynbench
