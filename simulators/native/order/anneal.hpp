// Simulated annealing of a linear order towards small cut-ranks.
#pragma once

#include "order/graph.hpp"
#include "order/random.hpp"

namespace feynbench {

// The order of least sweep cost seen in `moves` moves from `start`. A move slides one vertex.
Order anneal(const Graph& graph, const Order& start, long moves, Random& random,
             const Checkpoint& checkpoint);

}  // namespace feynbench
