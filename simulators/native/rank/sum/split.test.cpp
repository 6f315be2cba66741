#include "rank/sum/split.hpp"

#include "testing/networks.hpp"
#include "testing/test.hpp"

namespace feynbench::testing {

TEST(a_split_by_any_parity_keeps_the_value_and_leaves_the_graph_that_was_planned_for) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int size = 7 + trial % 4, open = trial % 3;
    GraphSum sum = random_sum(random, size, 0.1 + 0.1 * (trial % 6), open, trial % 5 == 0);
    const std::vector<Complex> expected = brute_force(sum);
    Split split{{0}, trial % 2 ? 0 : Split::kImaginary};
    for (int vertex = 1; vertex < size; ++vertex) {
      if (random.below(2)) split.parity.push_back(vertex);
    }
    Graph half = sum.graph;
    split_edges(half, split);
    const int sliced = split_sum(sum, split);
    const std::vector<Complex> found = brute_force(sum);
    for (std::size_t i = 0; i < expected.size(); ++i) CHECK_NEAR(found[i], expected[i], 1e-11);
    for (int vertex = 0; vertex < size; ++vertex) {
      if (vertex != sliced)
        CHECK_EQUAL(row_of(sum.graph, vertex) & ~bit(sliced), row_of(half, vertex));
    }
  }
}

}  // namespace feynbench::testing
