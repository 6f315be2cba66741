// The form in which feynrank holds an amplitude.
#pragma once

#include "order/graph.hpp"
#include "order/spectral.hpp"
#include "rank/scaled.hpp"

namespace feynbench {

// scalar · Σ_x Π_v weights[v]^(x_v) · (−1)^(Σ_{uv ∈ E} x_u x_v), where |weights[v]| ≤ 1.
struct GraphSum {
  Scaled scalar;
  Graph graph;
  std::vector<Complex> weights;
  Order vertices;  // Those that are summed, in ascending order. The others have no edges.
};

// The qubits on which a variable meets its first and its last gate.
struct Site {
  int first, last;
};

// Where the variables lie in the circuit. Variables are numbered in the order of their gates.
struct Geometry {
  int num_qubits = 0;
  std::vector<Site> sites;
  std::vector<Link> couplings;  // One for each gate on a pair of qubits.
};

}  // namespace feynbench
