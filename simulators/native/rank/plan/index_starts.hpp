// Trees over a tensor network from which an annealing can start.
#pragma once

#include "common/random.hpp"
#include "rank/plan/index_network.hpp"

namespace feynbench {

// Joins the neighbours whose product is smallest beside them, with some noise.
Pairings greedy_pairings(const IndexNetwork& network, Random& random);

// One stem that takes in the tensors as their gates come, like a state vector.
Pairings pairings_in_gate_order(const IndexNetwork& network);

// The same as they lie along a direction of `plane`, in which each qubit has a place.
Pairings pairings_across(const IndexNetwork& network, const Geometry& geometry,
                         const Coordinates& plane, double angle);

}  // namespace feynbench
