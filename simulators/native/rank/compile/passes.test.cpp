#include "rank/compile/passes.hpp"

#include "rank/compile/contraction.hpp"
#include "testing/networks.hpp"
#include "testing/test.hpp"

namespace feynbench::testing {
namespace {

// Returns the number of passes.
int check_buffers(const Program& program, Caches caches, int lane_bits) {
  int count = 0;
  for (const Pass& pass : program.passes) {
    CHECK(!caches.empty());
    CHECK(pass.program.address_bits + lane_bits <= caches[0].bits);
    CHECK_EQUAL(pass.scatter.size(), std::popcount(pass.result));
    count += 1 + check_buffers(pass.program, caches.subspan(1), lane_bits);
  }
  return count;
}

}  // namespace

TEST(no_pass_outgrows_its_cache) {
  Random random(1);
  const Target target{2, 800, true, {{11, 4}, {7, 0}}};
  int passes = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const Network network{random_graph(random, 50, 0.1)};
    const std::vector<Precise> weights(kFirstVertexWeight + 50, Complex(0.6, 0.8));
    const Tree tree = random_tree(random, 50, 0.05 * (trial % 4));
    for (const Stage& stage : compile_tree(network, tree, weights, target, 16).stages) {
      passes += check_buffers(stage.program, target.caches, target.lane_bits);
    }
  }
  CHECK(passes > 100);
}

TEST(steps_that_stay_within_a_few_directions_share_one_pass) {
  Frame frame{.bits = low_bits(20), .slots = low_bits(20)};
  for (int b = 0; b < 20; ++b) frame.label[b] = frame.index[b] = bit(b);
  std::vector<Step> steps;
  for (int i = 0; i < 40; ++i) steps.push_back({.shift = bit(14 + i % 6), .signs = bit(i % 20)});
  const std::vector<Precise> weights{Complex(0.6, 0.8)};
  CHECK_EQUAL(compile(steps, weights, {}, {2, 800, true, {{10, 4}}}, frame).passes.size(), 1);
  CHECK(compile(steps, weights, {}, {2, 800, true, {{9, 4}}}, frame).passes.size() > 1);
}

}  // namespace feynbench::testing
