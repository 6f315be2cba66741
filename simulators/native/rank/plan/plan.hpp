// Everything that is decided before the contraction.
#pragma once

#include "rank/kernels/contract.hpp"
#include "rank/plan/tree_search.hpp"

namespace feynbench {

// How a plan runs.
struct Machine {
  const KernelSet* kernels;
  std::vector<Cache> caches;
  double bytes;  // What the contraction may allocate.
  int threads = 1;
};

// How a plan is searched for.
struct SearchOptions {
  double reach_s;     // A contraction predicted to take longer, on one thread, is not prepared.
  double effort = 1;  // Scales the time that the search may take.
  double uses = 1;    // How often the plan will run.
  double min_slices = 1;
  TreeShape shape = TreeShape::kAny;
  Word seed = 0;
};

// A connected part of the reduced graph. All parts with open vertices count as one.
struct Component {
  Order variables;  // Vertex i of the network is variables[i].
  Network network;
  int unsliced_width = 0;
  RatedTree slice = {};  // The tree of one slice.
  Order sliced = {};     // Bit j of a slice's number is the value of sliced[j].
  std::optional<Contraction> contraction = {};  // None if it is out of reach.

  double slices() const { return std::ldexp(1.0, int(sliced.size())); }
  double seconds() const { return slices() * slice.seconds; }
};

struct Plan {
  Machine machine;
  // The dearest comes first, and its slices are the plan's. Plans for other bits share them.
  std::shared_ptr<const std::vector<Component>> components;
  std::shared_ptr<const GraphSum> sum;

  bool within_reach() const;
  double operations() const;
  double predicted_s() const;
  double predicted_bytes() const;

  // The same plan for another sum, if that has the same graph.
  std::optional<Plan> for_sum(std::shared_ptr<const GraphSum> other) const;
};

// Thrown if no slicing brings a contraction within the memory limit.
struct PlanDoesNotFit {};

Plan make_plan(std::shared_ptr<const GraphSum> sum, const Geometry& geometry,
               const Machine& machine, const SearchOptions& options, const Checkpoint& checkpoint);

// The component of these variables, with no tree yet.
Component component_of(const GraphSum& sum, Order variables);

// The weights of a component, numbered as in a Step.
std::vector<Precise> weights_of(const GraphSum& sum, const Component& component);

Contraction compile_component(const GraphSum& sum, const Component& component,
                              const KernelSet& kernels, const std::vector<Cache>& caches);

// What running `contraction` allocates, the batch included.
double bytes_to_run(const Contraction& contraction, const KernelSet& kernels, int threads);

}  // namespace feynbench
