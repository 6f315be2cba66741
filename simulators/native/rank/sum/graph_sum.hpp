// The form in which feynrank holds an amplitude, or a batch of them.
#pragma once

#include "order/graph.hpp"
#include "order/spectral.hpp"
#include "rank/sum/scaled.hpp"

namespace feynbench {

// The variable that an open qubit ends in. The qubit's bit is x_vertex, or 1 − x_vertex if flipped.
struct OpenVertex {
  int vertex;
  bool flipped;
};

// How far a GraphSum may be from the circuit's amplitude, before any table is rounded.
struct Inexactness {
  double relative = 0;    // Of the scalar.
  double fragile = 0;     // Relative, from weights that hold a small offset to few digits.
  double of_weights = 0;  // Of each weight, if some angles were themselves computed in doubles.
  double lost = 0;        // The sum of the offsets that were dropped to make weights special.
  // The bits by which small factors may have suppressed the sum, but not a dropped term.
  double suppression = 0;
};

// scalar · Σ_x Π_v weights[v]^(x_v) · (−1)^(Σ_{uv ∈ E} x_u x_v), where |weights[v]| ≤ 1.
// There is one such sum for each value of the open vertices.
struct GraphSum {
  Scaled scalar;
  Graph graph;
  std::vector<Precise> weights;
  Order vertices;                // Those that are left, in ascending order. No other has an edge.
  std::vector<OpenVertex> open;  // In the order of their qubits.
  Inexactness inexactness = {};
  Order kept = {};  // The variables that the reduction was told to keep.
};

// Where a variable lies in the circuit.
struct Site {
  int first, last;  // The qubits on which it meets its first and its last gate.
  int block;        // The same number for all variables of a run of gates on one set of qubits.
};

// An edge of the graph before any reduction, and the number of the gate that made it.
struct GateEdge {
  int u, v, gate;
  int block;     // As in a Site.
  bool couples;  // Whether the gate is on several qubits.
};

// Variables are numbered in the order of their gates.
struct Geometry {
  int num_qubits = 0;
  std::vector<Site> sites;
  std::vector<Link> couplings;    // One for each gate on a pair of qubits.
  std::vector<Link> block_links;  // One for each wire from a block to the next.
  int num_blocks = 0;
  // In the order of their gates. They are dropped where they get too many or too dense to be of
  // use.
  std::vector<GateEdge> edges;
  bool has_edges = true;
};

}  // namespace feynbench
