// Everything that is decided before the contraction.
#pragma once

#include "rank/kernels/contract.hpp"
#include "rank/plan/tree_search.hpp"
#include "rank/sum/builder.hpp"
#include "rank/sum/reduce.hpp"
#include "rank/sum/split.hpp"

namespace feynbench {

// How a plan runs.
struct Machine {
  const KernelSet* kernels;
  std::vector<Cache> caches;
  double bytes;  // What the contraction may allocate.
  int threads = 1;
};

constexpr double kLongestSearch = 90;  // In nominal seconds, at an effort of 1.

// How a plan is searched for.
struct SearchOptions {
  double reach_s;     // A contraction predicted to take longer, on one thread, is not prepared.
  double effort = 1;  // Scales the time that the search may take.
  double uses = 1;    // How often the plan will run.
  double min_slices = 1;
  TreeShape shape = TreeShape::kAny;
  Word seed = 0;
  double cheap_slices = 1;          // So many are wanted, if they add under a tenth to the work.
  double alternative_s = HUGE_VAL;  // What the caller could do without the plan, for all its uses.
  double longest_s = kLongestSearch;
};

// Where a sum comes from. The search may reduce it again, with some variables kept.
struct Source {
  const Builder& builder;
  std::string bits;
  Reduction reduction;

  // Null if that loses digits.
  std::shared_ptr<const GraphSum> reduced(const Order& kept, const Checkpoint& checkpoint) const;
};

// A connected part of the reduced graph. All parts with open vertices count as one.
struct Component {
  Order variables;  // Vertex i of the network is variables[i].
  Network network;
  int unsliced_width = 0;
  RatedTree slice = {};  // The tree of one slice.
  Order sliced = {};     // Bit j of a slice's number is the value of sliced[j].
  std::shared_ptr<const Contraction> contraction = nullptr;  // Null if it is out of reach.

  double slices() const { return std::ldexp(1.0, int(sliced.size())); }
  double seconds() const { return slice.seconds_for(slices()); }
};

struct Plan {
  Machine machine;
  // The dearest comes first, and its slices are the plan's. Plans for other bits share them.
  std::shared_ptr<const std::vector<Component>> components;
  std::shared_ptr<const GraphSum> sum;
  // Those that have added a vertex to the sum, in their order. Null if there is none.
  std::shared_ptr<const std::vector<Split>> splits = nullptr;

  bool within_reach() const;
  double operations() const;
  double predicted_s() const;
  double predicted_bytes() const;

  // The same plan for another sum, if that had the same graph before the splits.
  std::optional<Plan> for_sum(std::shared_ptr<const GraphSum> other) const;
};

// Thrown if no slicing brings a contraction within the memory limit.
struct PlanDoesNotFit {};

Plan make_plan(std::shared_ptr<const GraphSum> sum, const Source& source, const Machine& machine,
               const SearchOptions& options, const Checkpoint& checkpoint);

// The component of these variables, with no tree yet.
Component component_of(const GraphSum& sum, Order variables);

std::vector<Precise> vertex_weights(const GraphSum& sum, const Order& variables);

// The same, numbered as in a Step.
std::vector<Precise> weights_of(const GraphSum& sum, const Order& variables);

std::shared_ptr<const Contraction> compile_contraction(const Network& network, const Tree& tree,
                                                       std::span<const Precise> weights,
                                                       const Machine& machine);

std::shared_ptr<const Contraction> compile_component(const GraphSum& sum,
                                                     const Component& component,
                                                     const Machine& machine);

// How many threads each take slices of their own. The rest share the tables of one slice.
int slices_at_once(const Component& component, const Machine& machine, int threads);

// What running `contraction` allocates, the batch included.
double bytes_to_run(const Contraction& contraction, const KernelSet& kernels, int threads);

}  // namespace feynbench
