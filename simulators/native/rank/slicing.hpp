// Fixing variables until the sweep fits in memory.
#pragma once

#include <cmath>

#include "order/search.hpp"

namespace feynbench {

struct Slicing {
  RatedOrder rest;  // The vertices that the sweep sums, rated without the others.
  Order sliced = {};

  double cost() const { return std::ldexp(rest.cost, int(sliced.size())); }
};

// Slices until the width is at most `limit`, or the cost is seen to pass `largest_cost`.
void slice_to_width(const Graph& graph, Slicing& slicing, int limit, double largest_cost,
                    const Budget& budget, Random& random, const Checkpoint& checkpoint);

}  // namespace feynbench
