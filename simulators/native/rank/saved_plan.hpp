// A plan as a dict of plain values, which Python can pickle. It holds the reduced sum itself, so
// that a slice means the same on every machine; the programs are compiled anew for the machine that
// loads it. simulators/feynrank/saved_plans.py brings the dicts of earlier formats up to date.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "rank/plan/plan.hpp"

namespace feynbench {

template <std::size_t kCount>
int index_of(std::string_view name, const char* const (&names)[kCount]) {
  const auto found = std::find(names, names + kCount, name);
  if (found == names + kCount) throw nanobind::value_error("an unknown name");
  return int(found - names);
}

inline Machine machine_of(std::string_view instruction_set, int precision,
                          const std::vector<std::pair<int, int>>& caches, double bytes,
                          int threads) {
  if (precision < 0 || precision > int(Precision::kDoubleDouble)) {
    throw nanobind::value_error("an unknown precision");
  }
  const auto& kernels = kernels_for(instruction_set, Precision(precision));
  Machine machine{&kernels, {}, bytes, std::max(threads, 1)};
  for (const auto& [bits, contiguous] : caches) {
    if (bits < std::max(contiguous + 2, kSmallestCacheBits) || bits > kLargestCacheBits) {
      throw nanobind::value_error("a cache is too small for four runs, or too large");
    }
    machine.caches.push_back({bits, contiguous});
  }
  return machine;
}

template <class Value>
Value field(nanobind::handle saved, const char* name) {
  return nanobind::cast<Value>(saved[name]);
}

inline nanobind::module_ saved_plans() {
  return nanobind::module_::import_("feynbench.simulators.feynrank.saved_plans");
}

inline nanobind::dict save_machine(const Machine& machine) {
  std::vector<std::pair<int, int>> caches;
  for (const auto [bits, contiguous] : machine.caches) caches.emplace_back(bits, contiguous);
  nanobind::dict saved;
  saved["instruction_set"] = machine.kernels->name;
  saved["precision"] = int(machine.kernels->precision);
  saved["caches"] = caches;
  saved["bytes"] = machine.bytes;
  saved["threads"] = machine.threads;
  return saved;
}

inline Machine load_machine(nanobind::handle saved) {
  return machine_of(field<std::string>(saved, "instruction_set"), field<int>(saved, "precision"),
                    field<std::vector<std::pair<int, int>>>(saved, "caches"),
                    field<double>(saved, "bytes"), field<int>(saved, "threads"));
}

inline std::vector<Order> later_neighbours(const Graph& graph) {
  std::vector<Order> later(graph.size());
  for (int v = 0; v < int(graph.size()); ++v) {
    graph[v].for_each([&](int u) {
      if (u > v) later[v].push_back(u);
    });
  }
  return later;
}

inline Graph graph_of(const std::vector<Order>& later) {
  Graph graph(later.size());
  for (int v = 0; v < int(later.size()); ++v) {
    for (int u : later[v]) toggle_edge(graph, v, u);
  }
  return graph;
}

inline nanobind::dict save_sum(const GraphSum& sum) {
  std::vector<std::pair<int, bool>> open;
  for (const auto [vertex, flipped] : sum.open) open.emplace_back(vertex, flipped);
  std::vector<std::pair<Complex, Complex>> weights;
  for (const Precise& weight : sum.weights)
    weights.emplace_back(weight.rounded(), weight.remainder());
  nanobind::dict saved;
  saved["mantissa"] = sum.scalar.mantissa;
  saved["exponent"] = sum.scalar.exponent;
  saved["later_neighbours"] = later_neighbours(sum.graph);
  saved["weights"] = weights;
  saved["vertices"] = sum.vertices;
  saved["open"] = open;
  saved["relative_error"] = sum.inexactness.relative;
  saved["fragile"] = sum.inexactness.fragile;
  saved["error_of_weights"] = sum.inexactness.of_weights;
  saved["lost"] = sum.inexactness.lost;
  saved["suppression"] = sum.inexactness.suppression;
  saved["kept"] = sum.kept;
  return saved;
}

inline GraphSum load_sum(nanobind::handle saved) {
  GraphSum sum{.scalar = {field<Complex>(saved, "mantissa"), field<long>(saved, "exponent")},
               .graph = graph_of(field<std::vector<Order>>(saved, "later_neighbours")),
               .weights = {},
               .vertices = field<Order>(saved, "vertices"),
               .open = {},
               .inexactness = {.relative = field<double>(saved, "relative_error"),
                               .fragile = field<double>(saved, "fragile"),
                               .of_weights = field<double>(saved, "error_of_weights"),
                               .lost = field<double>(saved, "lost"),
                               .suppression = field<double>(saved, "suppression")},
               .kept = field<Order>(saved, "kept")};
  for (auto [value, remainder] :
       field<std::vector<std::pair<Complex, Complex>>>(saved, "weights")) {
    sum.weights.emplace_back(value, remainder);
  }
  for (auto [vertex, flipped] : field<std::vector<std::pair<int, bool>>>(saved, "open")) {
    sum.open.push_back({vertex, flipped});
  }
  return sum;
}

inline nanobind::dict save_component(const Component& component) {
  nanobind::dict saved;
  saved["variables"] = component.variables;
  saved["tree"] = component.slice.tree;
  saved["sliced"] = component.sliced;
  saved["unsliced_width"] = component.unsliced_width;
  saved["width"] = component.slice.width;
  saved["operations"] = component.slice.operations;
  saved["seconds"] = component.slice.seconds;
  saved["multiplications"] = component.slice.multiplications;
  saved["within_reach"] = component.contraction != nullptr;
  return saved;
}

inline Component load_component(nanobind::handle saved, const GraphSum& sum,
                                const Machine& machine) {
  Component component = component_of(sum, field<Order>(saved, "variables"));
  component.unsliced_width = field<int>(saved, "unsliced_width");
  component.slice = {.tree = field<Tree>(saved, "tree"),
                     .width = field<int>(saved, "width"),
                     .operations = field<double>(saved, "operations"),
                     .seconds = field<double>(saved, "seconds")};
  if (nanobind::borrow<nanobind::dict>(saved).contains("multiplications"))
    component.slice.multiplications = field<double>(saved, "multiplications");
  component.sliced = field<Order>(saved, "sliced");
  if (field<bool>(saved, "within_reach")) {
    component.contraction = compile_component(sum, component, machine);
  }
  return component;
}

inline nanobind::dict save_plan(const Plan& plan) {
  nanobind::list components;
  for (const Component& component : *plan.components) components.append(save_component(component));
  nanobind::dict saved;
  saved["format"] = saved_plans().attr("FORMAT");
  saved["machine"] = save_machine(plan.machine);
  saved["sum"] = save_sum(*plan.sum);
  saved["components"] = components;
  std::vector<std::pair<Order, int>> splits;
  for (const Split& split : plan.splits ? *plan.splits : std::vector<Split>())
    splits.emplace_back(split.parity, split.partner);
  saved["splits"] = splits;
  return saved;
}

inline Plan load_plan(nanobind::handle state) {
  const nanobind::object saved = saved_plans().attr("upgraded")(state);
  const Machine machine = load_machine(saved["machine"]);
  auto sum = std::make_shared<const GraphSum>(load_sum(saved["sum"]));
  auto components = std::make_shared<std::vector<Component>>();
  for (nanobind::handle each : saved["components"]) {
    components->push_back(load_component(each, *sum, machine));
  }
  auto splits = std::make_shared<std::vector<Split>>();
  for (auto [parity, partner] : field<std::vector<std::pair<Order, int>>>(saved, "splits")) {
    splits->push_back({std::move(parity), partner});
  }
  return {machine, std::move(components), std::move(sum), splits->empty() ? nullptr : splits};
}

}  // namespace feynbench
