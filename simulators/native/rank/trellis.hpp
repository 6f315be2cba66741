// The sweep as a list of steps, before any choice of memory layout.
//
// After i vertices, a path matters to the rest of the sum only through the linear form that it
// leaves on the remaining variables: a vector in the row space of A[X, V \ X]. Each vector of a
// basis of that space has a slot, and the state ψ is a function of one bit per slot.
#pragma once

#include "rank/graph_sum.hpp"

namespace feynbench {

constexpr int kNoSlot = -1;
constexpr int kMaxWidth = 48;  // Beyond any memory, and leaves bits of a Word for the layouts.

// ψ(c ⊕ shift) += weight · (−1)^(signs·c + slice_signs·slice) · ψ(c), then a sum over `dying`.
struct Step {
  Complex weight;
  Word shift = 0, signs = 0, slice_signs = 0;
  int born = kNoSlot;   // A slot of `shift` that was not in use before.
  int dying = kNoSlot;  // A slot of `signs`, and never of `shift`.
};

// A vertex whose value is fixed within each slice. Bit j of a slice's number is sliced vertex j.
struct SlicedVertex {
  Complex weight;
  Word earlier_neighbours = 0;
};

struct Trellis {
  std::vector<Step> steps;
  std::vector<SlicedVertex> sliced;
};

// `order` and `sliced` hold every vertex once, and the width of `order` is at most kMaxWidth.
Trellis build_trellis(const Graph& graph, const std::vector<Complex>& weights, const Order& order,
                      const Order& sliced);

}  // namespace feynbench
