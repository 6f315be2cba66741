#include "rank/plan/saved_plan.hpp"

#include <stdexcept>

namespace feynbench {
namespace {

SavedMachine save_machine(const Machine& machine) {
  std::vector<std::pair<int, int>> caches;
  for (const auto [bits, contiguous] : machine.caches) caches.emplace_back(bits, contiguous);
  const bool single = machine.kernels->precision == Precision::kSingle;
  return {machine.kernels->name, single, caches, machine.bytes, machine.threads};
}

SavedSum save_sum(const GraphSum& sum) {
  std::vector<Order> later(sum.graph.size());
  for (int v : sum.vertices) {
    sum.graph[v].for_each([&](int u) {
      if (u > v) later[v].push_back(u);
    });
  }
  std::vector<std::pair<int, bool>> open;
  for (const auto [vertex, flipped] : sum.open) open.emplace_back(vertex, flipped);
  return {sum.scalar.mantissa, sum.scalar.exponent, later, sum.weights, sum.vertices, open};
}

GraphSum load_sum(const SavedSum& saved) {
  const auto& [mantissa, exponent, later, weights, vertices, open] = saved;
  GraphSum sum{{mantissa, exponent}, Graph(later.size()), weights, vertices, {}};
  for (int v = 0; v < int(later.size()); ++v) {
    for (int u : later[v]) toggle_edge(sum.graph, v, u);
  }
  for (const auto& [vertex, flipped] : open) sum.open.push_back({vertex, flipped});
  return sum;
}

}  // namespace

Machine load_machine(const SavedMachine& saved) {
  const auto& [instruction_set, single, caches, bytes, threads] = saved;
  const Precision precision = single ? Precision::kSingle : Precision::kDouble;
  Machine machine{&kernels_for(instruction_set, precision), {}, bytes, std::max(threads, 1)};
  for (const auto& [bits, contiguous] : caches) {
    if (bits < std::max(contiguous + 2, 5) || bits > 17) {
      throw std::invalid_argument("a cache must hold four runs, and 2^5 to 2^17 entries");
    }
    machine.caches.push_back({bits, contiguous});
  }
  return machine;
}

SavedPlan save_plan(const Plan& plan) {
  std::vector<SavedComponent> components;
  for (const Component& each : *plan.components) {
    components.emplace_back(each.variables, each.slice.tree, each.sliced, each.unsliced_width,
                            each.slice.width, each.slice.operations, each.slice.seconds,
                            each.contraction.has_value());
  }
  return {save_machine(plan.machine), save_sum(*plan.sum), std::move(components)};
}

Plan load_plan(const SavedPlan& saved) {
  const Machine machine = load_machine(std::get<0>(saved));
  auto sum = std::make_shared<const GraphSum>(load_sum(std::get<1>(saved)));
  auto components = std::make_shared<std::vector<Component>>();
  for (const auto& [variables, tree, sliced, unsliced_width, width, operations, seconds,
                    within_reach] : std::get<2>(saved)) {
    Component& component = components->emplace_back(component_of(*sum, variables));
    component.unsliced_width = unsliced_width;
    component.slice = {tree, width, operations, seconds};
    component.sliced = sliced;
    if (!within_reach) continue;
    component.contraction = compile_component(*sum, component, *machine.kernels, machine.caches);
  }
  return {machine, std::move(components), std::move(sum)};
}

}  // namespace feynbench
