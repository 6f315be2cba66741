#include "order/graph.hpp"

#include <cmath>
#include <numeric>

#include "common/elimination.hpp"

namespace feynbench {

Graph induced_subgraph(const Graph& graph, const Order& vertices) {
  if (vertices.size() == graph.size() && std::ranges::is_sorted(vertices)) return graph;
  std::vector<int> name(graph.size(), -1);
  for (std::size_t i = 0; i < vertices.size(); ++i) name[vertices[i]] = int(i);
  Graph result(vertices.size());
  // One allocation for each row of a sparse graph.
  const int most_words = int(vertices.size() / 64 + 1);
  for (std::size_t i = 0; most_words > 1 && i < vertices.size(); ++i) {
    result[i].reserve(
        std::min({graph[vertices[i]].size(), graph[vertices[i]].words() + 2, most_words}));
  }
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
    if (!seen[vertex]) found.push_back(vertex);
    seen[vertex] = true;
  };
  visit(root);
  for (std::size_t i = 0; i < found.size(); ++i) graph[found[i]].for_each(visit);
  return found;
}

std::vector<int> cut_ranks(const Graph& graph, const Order& order, const Checkpoint& checkpoint,
                           int ceiling) {
  Graph rows = induced_subgraph(graph, order);
  std::vector<VertexSet*> row_ending_at(order.size());
  std::vector<int> ranks(order.size(), ceiling);
  int rank = 0;
  for (int i = 0; i < int(order.size()) && rank < ceiling; ++i) {
    if (checkpoint && i % 256 == 255) checkpoint();
    if (row_ending_at[i]) {
      *row_ending_at[i] = {};
      --rank;
    }
    const int last = reduce_row(rows[i], i + 1, [&](int column) { return row_ending_at[column]; });
    if (last >= 0) {
      row_ending_at[last] = &rows[i];
      ++rank;
    }
    ranks[i] = rank;
  }
  return ranks;
}

double line_cost(const std::vector<int>& ranks) {
  constexpr int kLargestExponent = 960;  // Keeps the sum finite.
  double cost = 0;
  for (int rank : ranks) {
    cost += rank < 63 ? double(1LL << rank) : std::exp2(std::min(rank, kLargestExponent));
  }
  return cost;
}

}  // namespace feynbench
