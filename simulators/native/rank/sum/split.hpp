// Splitting a graph sum in two by a parity. With p the sum of x_v over a set u, and ω = 1 or i,
//
//   1 = ½ (1 + ω·(−1)^p) + ½ (1 − ω·(−1)^p).
//
// Both halves have the same graph, and differ in the signs of some weights. So the split sum is
// again a graph sum, with one more vertex whose two values choose the half. Slicing that vertex
// slices the parity.
#pragma once

#include "rank/sum/graph_sum.hpp"

namespace feynbench {

struct Split {
  static constexpr int kImaginary = -1;

  Order parity;  // The set u.
  // For ω = 1, the vertex of u that the others and p determine. It must not be open.
  int partner = kImaginary;

  // Then no vertex is added: the one that there is gets sliced.
  bool is_one_vertex() const { return parity.size() == 1 && partner != kImaginary; }
};

// Changes `graph` to that of either half.
void split_edges(Graph& graph, const Split& split);

// Keeps the value of `sum`, and returns the vertex to slice.
int split_sum(GraphSum& sum, const Split& split);

}  // namespace feynbench
