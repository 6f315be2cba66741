#include "rank/plan.hpp"

#include "rank/slicing.hpp"
#include "rank/starts.hpp"

namespace feynbench {
namespace {

// The plan must not depend on the machine, so the search prices the sweep at one fixed rate.
constexpr double kNominalSecondsPerEntry = 0.5e-9;

// The vertices of each connected component, in ascending order.
std::vector<Order> connected_components(const Graph& graph, const Order& vertices) {
  std::vector<Order> components;
  std::vector<bool> seen(graph.size());
  for (int root : vertices) {
    if (seen[root]) continue;
    seen[root] = true;
    Order& found = components.emplace_back(1, root);
    for (std::size_t i = 0; i < found.size(); ++i) {
      graph[found[i]].for_each([&](int v) {
        if (!seen[v]) seen[v] = true, found.push_back(v);
      });
    }
    std::ranges::sort(found);
  }
  return components;
}

// How long the search may take, given the cost of the best order so far.
Budget search_budget(const PlanOptions& options) {
  return [&](double cost) {
    constexpr double kShare = 0.5, kLongest = 60, kHopeless = 64, kLastLook = 1;
    const double sweep_s = cost * kNominalSecondsPerEntry;
    const double limit = sweep_s > kHopeless * options.reach_s
                             ? kLastLook
                             : std::clamp(options.reach_s / 20, kLastLook, kLongest);
    return options.effort * std::min(kShare * sweep_s, limit);
  };
}

Component plan_component(const GraphSum& sum, const Geometry& geometry, const Order& variables,
                         const PlanOptions& options, const Checkpoint& checkpoint) {
  const Graph graph = induced_subgraph(sum.graph, variables);
  std::vector<Complex> weights;
  for (int variable : variables) weights.push_back(sum.weights[variable]);
  Random random(options.seed);
  const Budget budget = search_budget(options);
  Slicing slicing{
      search_order(graph, circuit_starts(geometry, variables), budget, random, checkpoint)};

  Component component{.vertices = int(variables.size()), .width = slicing.rest.width};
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
    plan.within_reach &= !plan.components.back().trellis.steps.empty();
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
