#include "testing/small_graphs.hpp"
#include "testing/test.hpp"

namespace feynbench::widths {
namespace {

// The most neighbours that a vertex has left when it is eliminated.
int width_of_elimination(SmallGraph graph, const std::vector<int>& order) {
  int width = 0;
  Subset left = Subset(bit(int(graph.size())) - 1);
  for (const int vertex : order) {
    left ^= bit(vertex);
    const Subset neighbours = graph[vertex] & left;
    width = std::max(width, std::popcount(neighbours));
    for_each_bit(neighbours, [&](int neighbour) { graph[neighbour] |= neighbours; });
  }
  CHECK_EQUAL(left, 0);
  return width;
}

TEST(a_grid_has_its_known_treewidth) {
  for (const int side : {2, 3, 4}) {
    const SmallGraph graph = graph_of(side * side, grid_edges(side));
    CHECK(!elimination_order(graph, side - 1));
    CHECK_EQUAL(width_of_elimination(graph, elimination_order(graph, side).value()), side);
  }
}

}  // namespace
}  // namespace feynbench::widths
