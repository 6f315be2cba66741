// Rules that remove vertices from a graph sum and keep its value.
//
// Each leaves a vertex-minor of the graph, so none raises the cut-rank of any set.
#pragma once

#include "rank/graph_sum.hpp"

namespace feynbench {

struct ReductionRules {
  bool pinned = true;            // Weight 0.
  bool isolated = true;          // No neighbour.
  bool local_complement = true;  // Weight ±i.
  bool pivot = true;             // Weight ±1, and any neighbour.
  bool leaf = true;              // One neighbour.
  bool twin = true;              // The same neighbours as another vertex.
};

// Applies the rules until none fits. A sum that is found to be zero keeps no vertex.
void reduce(GraphSum& sum, const ReductionRules& rules, const Checkpoint& checkpoint);

}  // namespace feynbench
