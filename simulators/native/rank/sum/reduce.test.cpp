#include "rank/sum/reduce.hpp"

#include "testing/networks.hpp"
#include "testing/test.hpp"

namespace feynbench::testing {

TEST(reduction_keeps_every_value_and_raises_no_cut_rank) {
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const GraphSum sum = random_sum(random, 9, 0.1 + 0.1 * (trial % 7), trial % 3, true);
    GraphSum reduced = sum;
    reduce(reduced, {.bits = trial % 2 ? Bits::kAny : Bits::kThese}, {});
    const std::vector<Complex> before = brute_force(sum);
    const std::vector<Complex> after = brute_force(reduced);
    for (std::size_t i = 0; i < before.size(); ++i) CHECK_NEAR(after[i], before[i], 1e-11);
    const Word side = random.below(512);
    CHECK(cut_rank_by_counting(reduced.graph, side) <= cut_rank_by_counting(sum.graph, side));
  }
}

TEST(for_any_bits_the_signs_of_weights_do_not_change_the_graph) {
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    GraphSum first = random_sum(random, 24, 0.12, trial % 3, true);
    GraphSum second = first;
    for (Precise& weight : second.weights) weight = random.below(2) ? weight : -weight;
    reduce(first, {.bits = Bits::kAny}, {});
    reduce(second, {.bits = Bits::kAny}, {});
    CHECK(first.vertices == second.vertices && first.graph == second.graph);
  }
}

}  // namespace feynbench::testing
