// Rules that remove vertices from a graph sum and keep its value.
//
// Each leaves a vertex-minor of the graph, so none raises the cut-rank of any set.
#pragma once

#include "rank/sum/graph_sum.hpp"

namespace feynbench {

struct ReductionRules {
  bool pinned = true;            // Weight 0.
  bool isolated = true;          // No neighbour.
  bool local_complement = true;  // Weight ±i.
  bool pivot = true;             // Weight ±1, and any neighbour.
  bool leaf = true;              // One neighbour.
  bool twin = true;              // The same neighbours as another vertex.
};

// Output bits only change the signs of weights. Most rules do not care, but the folding of a leaf
// or a twin can give a Clifford weight for one sign and not for the other.
enum class Bits {
  kThese,  // Every chance is used.
  kAny,    // A folded weight counts as generic, so that all bits lead to the same graph.
};

// Angles that a toolkit has computed are off in their last bits, and would hide a Clifford gate.
enum class Offsets {
  kDropped,  // A weight within 2^−48 of 0, ±1 or ±i is taken as that, and the offset is noted.
  kKept,     // Only the reduction's own rounding is dropped.
};

struct Reduction {
  ReductionRules rules = {};
  Bits bits = Bits::kThese;
  Offsets offsets = Offsets::kDropped;
  Order kept = {};  // Variables that no rule may remove.
};

// Applies the rules, the cheap cases first, until none fits or the work passes a bound that is
// linear in the size of the graph. With Bits::kThese, a sum found to be zero keeps no vertex.
//
// Returns false if Bits::kAny forced a folding that has lost digits.
bool reduce(GraphSum& sum, const Reduction& reduction, const Checkpoint& checkpoint);

}  // namespace feynbench
