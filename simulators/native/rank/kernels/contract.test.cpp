// Every kernel of every instruction set, through whole contractions of random trees.
#include <cstdlib>

#include "rank/kernels/blas.hpp"
#include "rank/run/run.hpp"
#include "testing/networks.hpp"
#include "testing/test.hpp"

namespace feynbench::testing {
namespace {

struct Setting {
  const KernelSet* kernels;
  std::vector<Cache> caches = {};
  int threads = 1;
  Order sliced = {};
};

Plan plan_along(const GraphSum& sum, Tree tree, const Setting& setting) {
  auto components = std::make_shared<std::vector<Component>>();
  Component& component = components->emplace_back(component_of(sum, sum.vertices));
  for (int vertex : setting.sliced) std::erase(tree, vertex);
  component.slice = rate_tree(component.network, tree);
  component.sliced = setting.sliced;
  const Machine machine{setting.kernels, setting.caches, 0, setting.threads};
  component.contraction = compile_component(sum, component, machine);
  return {machine, components, std::make_shared<GraphSum>(sum)};
}

// An infinite scale spares the second run that measures the rounding error.
Numbers values_of(const Plan& plan, Word slices) {
  return run_plan(plan, {{0, slices}, plan.machine.threads, HUGE_VAL}, [](double) {}).numbers;
}

void check_values(const Plan& plan, const std::vector<Complex>& expected) {
  const Word slices = Word(plan.components->front().slices());
  const Numbers found = values_of(plan, slices);
  const double typical = std::exp2(0.5 * double(plan.sum->vertices.size()));
  const double tolerance = plan.machine.kernels->precision == Precision::kSingle ? 1e-4 : 1e-12;
  CHECK_EQUAL(found.values.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK_NEAR(found.values[i] * std::ldexp(1.0, int(found.exponent)), expected[i],
               tolerance * typical);
  }
}

// Too large for brute force, so a plain line in the portable kernels is the reference.
std::vector<Complex> along_a_line(const GraphSum& sum) {
  const Plan plan = plan_along(sum, sum.vertices, {&kPortableKernels[1]});
  Numbers numbers = values_of(plan, 1);
  numbers.move_exponent_to(0);
  return numbers.values;
}

std::vector<const KernelSet*> all_kernels() {
  std::vector<const KernelSet*> all;
  for (std::string_view name : instruction_sets()) {
    for (Precision precision : {Precision::kSingle, Precision::kDouble, Precision::kDoubleDouble}) {
      all.push_back(&kernels_for(name, precision));
    }
  }
  return all;
}

void count_kernels(const Program& program, std::array<int, 16>& counts) {
  for (const Operation& op : program.operations) ++counts[int(op.kernel)];
  for (const Pass& pass : program.passes) count_kernels(pass.program, counts);
}

}  // namespace

#ifdef FEYNBENCH_EMULATES_AVX512
TEST(the_kernels_under_test_include_those_of_avx512) {
  const auto is_avx512 = [](const KernelSet* set) { return set->name == std::string("avx512"); };
  CHECK_EQUAL(std::ranges::count_if(all_kernels(), is_avx512), 2);
}
#endif

TEST(random_trees_of_random_graphs_match_brute_force) {
  Random random(1);
  for (int trial = 0; trial < 150; ++trial) {
    const int size = 6 + trial % 9;
    const GraphSum sum = random_sum(random, size, 0.1 + 0.1 * (trial % 6), trial % 3, false);
    const Tree tree = random_tree(random, size, 0.4);
    const std::vector<Complex> expected = brute_force(sum);
    for (const KernelSet* kernels : all_kernels()) {
      const Order sliced = trial % 4 ? Order{} : Order{size - 2, size - 4};
      check_values(plan_along(sum, tree, {kernels, {}, 1, sliced}), expected);
    }
  }
}

TEST(every_kernel_in_nested_passes_matches_the_portable_line) {
  Random random(2);
  const std::vector<Cache> caches[] = {{}, {{8, 3}}, {{10, 4}, {7, 0}}};
  if (const char* path = std::getenv("FEYNBENCH_TEST_BLAS")) locate_blas(path);
  for (const KernelSet* kernels : all_kernels()) {
    std::array<int, 16> counts{};
    for (int trial = 0; trial < (kernels->product ? 24 : 3); ++trial) {
      const GraphSum sum = random_sum(random, 28, trial % 2 ? 0.15 : 0.4, trial % 3, false);
      const Tree tree = random_tree(random, 28, 0.15);
      const Plan plan = plan_along(sum, tree, {kernels, caches[trial % 3], 1 + trial % 2});
      check_values(plan, along_a_line(sum));
      for (const Stage& stage : plan.components->front().contraction->stages) {
        count_kernels(stage.program, counts);
      }
    }
    if (!kernels->product) continue;
    for (int kernel = 0; kernel <= int(Kernel::kProduct); ++kernel) CHECK(counts[kernel] > 0);
    CHECK(counts[int(Kernel::kPass)] > 0);
  }
}

// Three sets of vertices with random edges between them: i joins the first and the third, and so
// on.
TEST(large_joins_in_tiles_and_parts_match_the_portable_line) {
  Random random(3);
  if (const char* path = std::getenv("FEYNBENCH_TEST_BLAS")) locate_blas(path);
  int in_parts = 0;
  int in_blas = 0;
  for (const auto [i, j, k] : {std::array{7, 7, 7}, {0, 16, 0}, {3, 13, 3}, {10, 2, 7}}) {
    const int size = 2 * (i + j + k);
    GraphSum sum = random_sum(random, size, 0, 0, false);
    const auto match = [&](int first, int second, int count) {
      for (int n = 0; n < count; ++n) toggle_edge(sum.graph, first + n, second + n);
    };
    match(i, i + j, j);
    match(0, size - i, i);
    match(i + 2 * j, i + 2 * j + k, k);
    for (int v = 1; v < size; ++v) {
      if (v != i + j && v != i + 2 * j + k) toggle_edge(sum.graph, v - 1, v);
    }
    Tree tree = sum.vertices;
    tree.insert(tree.begin() + i + 2 * j + k, kCloseBranch);
    tree.insert(tree.begin() + i + j, kOpenBranch);
    const std::vector<Complex> expected = along_a_line(sum);
    for (Precision precision : {Precision::kSingle, Precision::kDouble}) {
      const Plan plan = plan_along(sum, tree, {&kernels_for("", precision), {{14, 5}}, 2});
      check_values(plan, expected);
      for (const Stage& stage : plan.components->front().contraction->stages) {
        in_parts += stage.join && stage.join->part_bits > 0;
        in_blas += stage.join && uses_blas(*stage.join, precision);
      }
    }
  }
  CHECK(in_parts > 0 && in_blas > 0);
}

}  // namespace feynbench::testing
