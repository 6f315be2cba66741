// Simulated annealing of a linear order towards small cut-ranks.
#pragma once

#include "common/random.hpp"
#include "order/graph.hpp"

namespace feynbench {

// The order of least cost seen while sliding vertices of `start`, whose last `tail` stay in place.
// A unit of `work` is a few nanoseconds, and a move takes some tens of them.
Order anneal(const Graph& graph, const Order& start, int tail, long work, Random& random,
             const Checkpoint& checkpoint);

}  // namespace feynbench
