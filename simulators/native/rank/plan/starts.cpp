#include "rank/plan/starts.hpp"

#include <numeric>

namespace feynbench {
namespace {

// Variables by the mean place of their qubits, and by time within a place.
Order by_qubits(const Origins& origins, auto place_of) {
  std::vector<double> keys;
  for (int vertex = 0; vertex < int(origins.variables.size()); ++vertex) {
    const Site site = origins.site_of(vertex);
    keys.push_back(place_of(site.first) + place_of(site.last));
  }
  return sorted_by(keys);
}

// Parallel couplings become one, with the sum of their weights.
std::vector<Link> merged(std::vector<Link> links) {
  for (Link& link : links) link = {std::min(link.u, link.v), std::max(link.u, link.v), link.weight};
  std::ranges::sort(links, {}, [](const Link& link) { return std::pair(link.u, link.v); });
  std::vector<Link> result;
  for (const Link& link : links) {
    const bool repeated = !result.empty() && result.back().u == link.u && result.back().v == link.v;
    if (repeated) {
      result.back().weight += link.weight;
    } else {
      result.push_back(link);
    }
  }
  return result;
}

// The qubits' places in each of the `count` sweeps across the plane that cut the fewest couplings.
std::vector<std::vector<int>> best_directions(const Geometry& geometry, int count, Random& random) {
  constexpr int kDirections = 48;
  const std::vector<Link> links = merged(geometry.couplings);
  const Coordinates coordinates = spectral_coordinates(geometry.num_qubits, links, random);
  std::vector<std::vector<int>> places;
  std::vector<double> scores;
  for (int direction = 0; direction < kDirections; ++direction) {
    const Order qubits =
        sorted_by(project(coordinates, std::numbers::pi * direction / kDirections));
    std::vector<int>& place = places.emplace_back(qubits.size());
    for (std::size_t i = 0; i < qubits.size(); ++i) place[qubits[i]] = int(i);
    std::vector<double> cut(qubits.size());
    for (const Link& link : links) {
      cut[std::min(place[link.u], place[link.v])] += link.weight;
      cut[std::max(place[link.u], place[link.v])] -= link.weight;
    }
    std::partial_sum(cut.begin(), cut.end(), cut.begin());
    scores.push_back(std::transform_reduce(cut.begin(), cut.end(), 0.0, std::plus(),
                                           [](double size) { return std::pow(size * size, 3); }));
  }
  // Only local minima, or all would be small turns of the best one.
  std::vector<std::vector<int>> best;
  for (int d : sorted_by(scores)) {
    const double before = scores[(d + kDirections - 1) % kDirections];
    const double after = scores[(d + 1) % kDirections];
    if (int(best.size()) < count && scores[d] < before && scores[d] <= after) {
      best.push_back(places[d]);
    }
  }
  return best;
}

}  // namespace

Coordinates qubit_plane(const Geometry& geometry, Random& random) {
  return spectral_coordinates(geometry.num_qubits, merged(geometry.couplings), random);
}

std::vector<StartSource> circuit_starts(const Origins& origins) {
  const Geometry& geometry = origins.geometry;
  const auto qubit_order = [&](Random&) {
    return std::vector<Order>{by_qubits(origins, [](int qubit) { return qubit; })};
  };
  const auto gate_order = [&](Random&) {
    return std::vector<Order>{identity_order(origins.variables.size())};
  };
  // These do not depend on how the qubits are numbered.
  const auto layout_orders = [&](Random& random) {
    std::vector<Order> orders;
    for (const std::vector<int>& place : best_directions(origins.geometry, 4, random)) {
      orders.push_back(by_qubits(origins, [&](int qubit) { return place[qubit]; }));
    }
    return orders;
  };
  const double layout_seconds =
      1e-7 * (48.0 * geometry.num_qubits + double(geometry.couplings.size()));
  return {{0.0, qubit_order}, {0.0, gate_order}, {layout_seconds, layout_orders}};
}

}  // namespace feynbench
