// Slices by parities and by vertices, from their choice to the sum of all slices.
#include "rank/plan/fitting.hpp"

#include "rank/run/run.hpp"
#include "testing/networks.hpp"
#include "testing/test.hpp"

namespace feynbench::testing {
namespace {

Draft draft_along(const GraphSum& sum, const Tree& tree, bool is_line) {
  const Network network = component_of(sum, sum.vertices).network;
  FoundTree found{rate_tree(network, tree), is_line ? Merges{} : merges_of(tree, network.summed())};
  const int width = found.rated.width;
  return {std::make_shared<GraphSum>(sum), sum.vertices,
          Slicer(network, vertex_weights(sum, sum.vertices), std::move(found)), width};
}

void check_slices(const Component& component, const GraphSum& sum, const Machine& machine,
                  const std::vector<Complex>& expected) {
  const Plan plan{machine, std::make_shared<std::vector<Component>>(1, component),
                  std::make_shared<GraphSum>(sum)};
  const RunRequest all{{0, Word(component.slices())}, machine.threads, HUGE_VAL};
  Numbers found = run_plan(plan, all, [](double) {}).numbers;
  found.move_exponent_to(0);
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK_NEAR(found.values[i], expected[i], 1e-10);
}

std::vector<int> ranks_by_counting(const Graph& graph) {
  std::vector<int> ranks;
  for (int size = 1; size < int(graph.size()); ++size) {
    ranks.push_back(cut_rank_by_counting(graph, low_bits(size)));
  }
  return ranks;
}

}  // namespace

TEST(the_sliced_lines_and_trees_of_random_graphs_add_up_to_brute_force) {
  Random random(1);
  int with_parities = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const int size = 9 + trial % 5;
    const bool is_line = trial % 2;
    const GraphSum sum = random_sum(random, size, 0.2 + 0.1 * (trial % 5), trial % 3, false);
    Draft draft = draft_along(sum, random_tree(random, size, is_line ? 0 : 0.3), is_line);
    const Machine machine{&kernels_for("", Precision::kDouble), {}, 1e8, 1 + trial % 3};
    const SearchOptions options{.reach_s = HUGE_VAL};
    const Fitter fitter(sum, machine, options);
    const Aim aim{.start = Aim::Start(trial % 3), .noise = 0.1};
    fitter.fit(draft, 2 << trial % 3, aim, trial % 4 ? 0 : 1e-3, random, {});
    CHECK(draft.fits);

    auto split = std::make_shared<GraphSum>(sum);
    std::vector<Split> splits;
    const Component component = fitter.finish(draft, *split, splits);
    with_parities += !splits.empty();
    check_slices(component, *split, machine, brute_force(sum));
  }
  CHECK(with_parities >= 10);
}

// On so small a tree the search would mostly take a vertex.
TEST(a_tree_sliced_by_a_parity_is_no_wider_and_adds_up_to_brute_force) {
  Random random(3);
  int parities = 0;
  for (int trial = 0; trial < 100; ++trial) {
    GraphSum sum = random_sum(random, 13, 0.2 + 0.1 * (trial % 5), trial % 3, false);
    const std::vector<Complex> expected = brute_force(sum);
    Network half = component_of(sum, sum.vertices).network;
    const RatedTree whole = rate_tree(half, random_tree(random, 13, 0.3));
    const std::optional<Split> split = choose_split(half, whole, sum.weights, {}, random);
    if (!split || split->is_one_vertex()) continue;
    ++parities;
    split_edges(half.graph, *split);
    const int sliced = split_sum(sum, *split);
    Component component = component_of(sum, sum.vertices);
    component.slice = rate_tree(half, whole.tree);
    component.sliced = {sliced};
    CHECK(component.slice.width <= whole.width);
    const Machine machine{&kernels_for("", Precision::kDouble), {}, 1e8};
    component.contraction = compile_component(sum, component, machine);
    check_slices(component, sum, machine, expected);
  }
  CHECK(parities >= 30);
}

TEST(the_chosen_parity_lowers_a_stretch_of_cuts_and_raises_none) {
  Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const GraphSum sum = random_sum(random, 14, 0.2 + 0.1 * (trial % 5), 0, false);
    const Network network{sum.graph};
    const RatedTree line = rate_tree(network, sum.vertices);
    const Split split =
        choose_split(network, line, sum.weights, {.widest = line.width - 1}, random).value();
    Graph half = sum.graph;
    split_edges(half, split);
    const std::vector<int> before = ranks_by_counting(sum.graph), after = ranks_by_counting(half);
    int widest_lowered = 0;
    for (std::size_t i = 0; i < before.size(); ++i) {
      CHECK(after[i] == before[i] || after[i] == before[i] - 1);
      widest_lowered += before[i] == line.width && after[i] < before[i];
    }
    CHECK(widest_lowered > 0);
  }
}

}  // namespace feynbench::testing
