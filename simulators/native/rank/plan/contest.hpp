// The search for one component's tree and slices. Two methods compete for its time: one anneals
// cut-ranks on the reduced graph, and the other counts the indices of the circuit's tensor network.
//
// Time is nominal, and the attempts of a round do not depend on each other. So one seed gives one
// plan, on any number of threads.
#pragma once

#include "rank/plan/fitting.hpp"

namespace feynbench {

struct Entry {
  std::shared_ptr<const GraphSum> sum;
  Order variables;
  // Then the result may be a tree of the whole graph, with a sum of its own.
  bool may_take_all = false;
  double seconds_of_the_others = 0;
};

struct ContestRules {
  const Source& source;
  const Fitter& fitter;
  const SearchOptions& options;
  int threads;
  double share_of_time;  // What a contraction takes in its precision, beside double.
};

Draft best_draft(const Entry& entry, const ContestRules& rules, Random& random,
                 const Checkpoint& checkpoint);

}  // namespace feynbench
