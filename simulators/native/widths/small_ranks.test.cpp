#include <algorithm>

#include "testing/small_graphs.hpp"
#include "testing/test.hpp"

namespace feynbench::widths {
namespace {

// The largest cut-rank along the order, and Σ_i 2^(r_i).
std::pair<int, int> width_and_cost(const std::vector<int>& ranks, const std::vector<int>& order) {
  Subset prefix = 0;
  int width = 0;
  int cost = 0;
  for (const int vertex : order) {
    prefix |= bit(vertex);
    width = std::max(width, ranks[prefix]);
    cost += 1 << ranks[prefix];
  }
  return {width, cost};
}

TEST(no_permutation_beats_the_optimal_order) {
  Random random(1);
  for (int trial = 0; trial < 8; ++trial) {
    const SmallGraph graph = graph_of(6, random_edges(random, 6));
    std::vector<int> ranks;
    for (Subset side = 0; side < 64; ++side) ranks.push_back(cut_rank_by_counting(graph, side));
    const std::vector<int> found = optimal_order(graph);
    std::vector<int> order{0, 1, 2, 3, 4, 5};
    CHECK(std::is_permutation(found.begin(), found.end(), order.begin(), order.end()));
    const auto best = width_and_cost(ranks, found);
    do {
      CHECK(best <= width_and_cost(ranks, order));
    } while (std::next_permutation(order.begin(), order.end()));
  }
}

TEST(a_grid_has_its_known_rank_width) {
  for (const int side : {2, 3, 4}) {
    const SmallGraph graph = graph_of(side * side, grid_edges(side));
    const RankTree tree = optimal_rank_tree(graph);
    CHECK_EQUAL(tree.width, side - 1);
    CHECK_EQUAL(width_of_tree(graph, tree.merges), side - 1);
  }
}

}  // namespace
}  // namespace feynbench::widths
