// What the circuit's layout suggests to the search. Vertex i of the network is variables[i].
#pragma once

#include "order/search.hpp"
#include "rank/sum/graph_sum.hpp"

namespace feynbench {

struct Origins {
  const Geometry& geometry;
  const Order& variables;

  // A variable that an open qubit needs though no gate has made one has no site.
  Site site_of(int vertex) const {
    const std::size_t variable = variables[vertex];
    return variable < geometry.sites.size() ? geometry.sites[variable] : Site{0, 0, 0};
  }
};

// A drawing of the qubits, in which coupled ones are near.
Coordinates qubit_plane(const Geometry& geometry, Random& random);

// Orders of the summed vertices: by qubit, by gate, and along sweeps across the qubits' layout.
std::vector<StartSource> circuit_starts(const Origins& origins);

}  // namespace feynbench
