#include "rank/plan/cut_tree.hpp"

#include "rank/plan/rating.hpp"
#include "testing/networks.hpp"
#include "testing/test.hpp"

namespace feynbench::testing {

// The annealer's ranks come from representatives, and the trellis's from whole rows.
TEST(annealing_keeps_the_ranks_right_in_sparse_and_dense_graphs) {
  Random random(1);
  for (int trial = 0; trial < 12; ++trial) {
    const int size = trial % 4 == 0 ? 110 : 40;
    const Network network{random_graph(random, size, trial % 4 == 0 ? 0.5 : 0.08)};
    CutFinder finder(network.graph);
    CutTree tree = *CutTree::of(network, finder, merges_along(identity_order(size)));
    tree.anneal({1e-3, 2, 15, trial % 2 == 0}, random, {});
    CHECK_EQUAL(tree.width(), rate_tree(network, tree.tree()).width);
    CHECK_NEAR(CutTree::of(network, finder, tree.merges())->estimated_seconds(),
               tree.estimated_seconds(), 1e-9 * tree.estimated_seconds());
  }
}

TEST(a_column_is_essential_exactly_when_its_deletion_lowers_the_rank) {
  Random random(2);
  for (int trial = 0; trial < 50; ++trial) {
    const Graph graph = random_graph(random, 14, 0.2);
    const int side[] = {0, 1, 2, 3, 4, 5, 6};
    const auto is_outside = [](int vertex) { return vertex >= 7; };
    CutFinder finder(graph);
    Cut cut;
    finder.towards(side, {}, is_outside, cut);
    CHECK_EQUAL(cut.rank, cut_rank_by_counting(graph, low_bits(7)));
    const Order essential = finder.essential_columns(cut.rows(), is_outside);
    for (int vertex = 7; vertex < 14; ++vertex) {
      Graph without = graph;
      graph[vertex].for_each([&](int u) { toggle_edge(without, u, vertex); });
      CHECK_EQUAL(std::ranges::count(essential, vertex),
                  cut.rank - cut_rank_by_counting(without, low_bits(7)));
    }
  }
}

}  // namespace feynbench::testing
