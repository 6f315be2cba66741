#include "rank/sum/split.hpp"

namespace feynbench {
namespace {

VertexSet set_without(const Order& vertices, int left_out) {
  VertexSet set;
  for (int vertex : vertices) {
    if (vertex != left_out) set.toggle(vertex);
  }
  return set;
}

VertexSet isolate(Graph& graph, int vertex) {
  VertexSet neighbours = std::exchange(graph[vertex], {});
  neighbours.for_each([&](int u) { graph[u].toggle(vertex); });
  return neighbours;
}

}  // namespace

void split_edges(Graph& graph, const Split& split) {
  const VertexSet others = set_without(split.parity, split.partner);
  if (split.partner == Split::kImaginary) {
    others.for_each([&](int u) {
      graph[u] ^= others;
      graph[u].toggle(u);
    });
    return;
  }
  // The partner's edges pass to the parity of the others. Its weight becomes a function of that.
  const VertexSet neighbours = isolate(graph, split.partner);
  neighbours.for_each([&](int u) { graph[u] ^= others; });
  others.for_each([&](int u) {
    graph[u] ^= neighbours;
    graph[u].toggle(split.partner);
  });
  graph[split.partner] = others;
}

int split_sum(GraphSum& sum, const Split& split) {
  if (split.is_one_vertex()) return split.partner;
  const int added = int(sum.graph.size());
  sum.graph.emplace_back();
  sum.weights.push_back(1);
  sum.vertices.push_back(added);
  Split whole = split;
  whole.parity.push_back(added);
  std::vector<Precise>& weights = sum.weights;
  if (split.partner == Split::kImaginary) {
    // ½ (1 + i·(−1)^p) = ½ (1 + i) · Π_u (−i)^(x_u) · Π_{u<u'} (−1)^(x_u x_u').
    sum.scalar *= Complex(0.5, 0.5);
    for (int u : whole.parity) weights[u] = -weights[u].times_i();
    split_edges(sum.graph, whole);
    return added;
  }
  for (int u : whole.parity) {
    if (sum.graph[split.partner].contains(u)) weights[u] = -weights[u];  // x_u·x_u = x_u.
  }
  // w^p = ½ (1 + w) + ½ (1 − w)·(−1)^p. The larger term gets the value 0, so that |weight| ≤ 1.
  Precise zero = 1.0 + weights[split.partner];
  Precise one = 1.0 - weights[split.partner];
  split_edges(sum.graph, whole);
  if (std::norm(one.rounded()) > std::norm(zero.rounded())) {
    std::swap(zero, one);
    sum.graph[split.partner].for_each([&](int u) { weights[u] = -weights[u]; });
  }
  weights[split.partner] = one / zero;
  sum.scalar *= zero.rounded() / 2.0;
  sum.inexactness.relative += 0x1p-53;
  return added;
}

}  // namespace feynbench
