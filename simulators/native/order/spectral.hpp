// A drawing of a graph in the plane, in which joined vertices lie close.
#pragma once

#include <array>

#include "common/random.hpp"
#include "order/graph.hpp"

namespace feynbench {

struct Link {
  int u, v;
  double weight;
};

using Coordinates = std::array<std::vector<double>, 2>;

// The two slowest non-constant modes of a lazy random walk along `links`.
Coordinates spectral_coordinates(int size, const std::vector<Link>& links, Random& random);

// The coordinate along the direction at `angle`.
std::vector<double> project(const Coordinates& coordinates, double angle);

std::vector<Link> links_of(const Graph& graph);

}  // namespace feynbench
