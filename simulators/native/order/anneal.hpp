// Simulated annealing of a linear order towards small cut-ranks.
#pragma once

#include "order/graph.hpp"
#include "order/random.hpp"

namespace feynbench {

// The order of least sweep cost seen while sliding vertices of `start`. A unit of `work` is a few
// nanoseconds, and a move takes some tens of them.
Order anneal(const Graph& graph, const Order& start, long work, Random& random,
             const Checkpoint& checkpoint);

}  // namespace feynbench
