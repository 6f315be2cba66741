// Orders of the variables that follow the layout of the circuit's qubits.
#pragma once

#include "order/search.hpp"
#include "rank/graph_sum.hpp"

namespace feynbench {

// Starts for the part of the sum that holds `variables`, in ascending order.
std::vector<StartSource> circuit_starts(const Geometry& geometry, const Order& variables);

}  // namespace feynbench
