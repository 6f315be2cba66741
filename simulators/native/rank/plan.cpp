#include "rank/plan.hpp"

#include "rank/slicing.hpp"
#include "rank/starts.hpp"

namespace feynbench {
namespace {

// The plan must not depend on the machine, so the search prices the sweep at one fixed rate.
constexpr double kNominalSecondsPerEntry = 0.5e-9;

// The seconds that a search may take, given those of the best sweep that it has found. Most of its
// gain comes early: in a hundredth of a second, or on a large graph once it has tried its starts.
double search_seconds(double sweep_s, std::size_t vertices) {
  const double early_s = std::max(0.01, 4e-5 * double(vertices));
  return std::min(sweep_s / 2, early_s + sweep_s / 8);
}

// The vertices of each connected component, in ascending order.
std::vector<Order> connected_components(const Graph& graph, const Order& vertices) {
  std::vector<Order> components;
  std::vector<bool> seen(graph.size());
  for (int root : vertices) {
    if (seen[root]) continue;
    std::ranges::sort(components.emplace_back(breadth_first(graph, root, seen)));
  }
  return components;
}

// Orders and slices one component, with searches of at most `longest_s` each.
Component plan_within(const Graph& graph, const std::vector<Complex>& weights,
                      const std::vector<StartSource>& starts, double longest_s,
                      const PlanOptions& options, const Checkpoint& checkpoint) {
  const Budget budget = [&](double cost) {
    const double worth_s = search_seconds(cost * kNominalSecondsPerEntry, graph.size());
    return options.effort * std::min(worth_s, longest_s);
  };
  Random random(options.seed);
  Slicing slicing{search_order(graph, starts, budget, random, checkpoint)};

  Component component{.width = slicing.rest.width};
  const KernelSet& kernels = *options.kernels;
  const double largest_cost = options.reach_s / kernels.seconds_per_entry;
  for (int limit = std::clamp(std::ilogb(options.array_bytes / sizeof(Complex)), 0, kMaxWidth);;) {
    slice_to_width(graph, slicing, limit, largest_cost, budget, random, checkpoint);
    component.sliced_width = slicing.rest.width;
    component.sliced_vertices = int(slicing.sliced.size());
    component.cost = slicing.cost();
    if (component.cost > largest_cost || slicing.rest.width > limit) return component;
    component.trellis = build_trellis(graph, weights, slicing.rest.order, slicing.sliced);
    component.program = compile(component.trellis.steps, kernels.lane_bits, options.caches);
    if (sweep_bytes(component.program, kernels, options.threads) <= options.array_bytes) {
      return component;
    }
    if (slicing.rest.width == 0) throw std::bad_alloc();
    limit = slicing.rest.width - 1;
  }
}

// A short search comes first, so that a circuit out of reach is refused quickly.
Component plan_component(const GraphSum& sum, const Geometry& geometry, const Order& variables,
                         const PlanOptions& options, const Checkpoint& checkpoint) {
  constexpr double kShort = 1, kLong = 30;  // Seconds.
  const Graph graph = induced_subgraph(sum.graph, variables);
  std::vector<Complex> weights;
  for (int variable : variables) weights.push_back(sum.weights[variable]);
  const std::vector<StartSource> starts = circuit_starts(geometry, variables);

  Component first = plan_within(graph, weights, starts, kShort, options, checkpoint);
  const double worth_s = std::min(kLong, first.cost * kNominalSecondsPerEntry / 16);
  if (!first.within_reach() || worth_s < 2 * kShort) return first;
  Component second = plan_within(graph, weights, starts, worth_s, options, checkpoint);
  return std::move(second.within_reach() && second.cost < first.cost ? second : first);
}

// A sum of many terms with unrelated phases is about the root of the sum of their squares. One far
// below that has cancelled, and kept fewer digits than a double has.
bool has_cancelled(const Scaled& value, const Trellis& trellis) {
  constexpr double kLostBits = 16;
  Scaled squares;
  for (const Step& step : trellis.steps) squares *= Complex(1 + std::norm(step.weight));
  for (const SlicedVertex& vertex : trellis.sliced)
    squares *= Complex(1 + std::norm(vertex.weight));
  return value.log2_abs() < squares.log2_abs() / 2 - kLostBits;
}

}  // namespace

double Plan::cost() const {
  double total = 0;
  for (const Component& component : components) total += component.cost;
  return total;
}

double Plan::predicted_s() const {
  return cost() * options.kernels->seconds_per_entry / options.threads;
}

double Plan::predicted_bytes() const {
  double bytes = 0;
  for (const Component& component : components) {
    bytes = std::max(bytes, within_reach
                                ? sweep_bytes(component.program, *options.kernels, options.threads)
                                : std::ldexp(16.0, std::min(component.sliced_width, 960)));
  }
  return bytes;
}

Plan make_plan(const GraphSum& sum, const Geometry& geometry, const PlanOptions& options,
               const Checkpoint& checkpoint) {
  Plan plan{options, sum.scalar, {}};
  for (const Order& variables : connected_components(sum.graph, sum.vertices)) {
    checkpoint();
    plan.components.push_back(plan_component(sum, geometry, variables, options, checkpoint));
    plan.within_reach &= plan.components.back().within_reach();
  }
  return plan;
}

Outcome run_plan(const Plan& plan, const Progress& progress) {
  constexpr double kLongestRefinement = 10;  // Seconds.
  const PlanOptions& options = plan.options;
  const double total = plan.cost();
  double done = 0;
  Outcome outcome{plan.scalar};
  for (const Component& component : plan.components) {
    const auto run = [&](const Program& program, const KernelSet& kernels) {
      return sweep(program, component.trellis.sliced, kernels, options.threads,
                   [&](double part) { progress((done + part * component.cost) / total); });
    };
    Scaled value = run(component.program, *options.kernels);
    const KernelSet& precise = kDoubleDoubleKernels;
    if (!value.zero() && has_cancelled(value, component.trellis) &&
        component.cost * precise.seconds_per_entry < kLongestRefinement) {
      const Program program = compile(component.trellis.steps, precise.lane_bits, options.caches);
      if (sweep_bytes(program, precise, options.threads) <= options.array_bytes) {
        value = run(program, precise);
        outcome.refined = true;
      }
    }
    outcome.amplitude *= value;
    done += component.cost;
  }
  return outcome;
}

}  // namespace feynbench
