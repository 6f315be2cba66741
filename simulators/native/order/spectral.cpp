#include "order/spectral.hpp"

#include <cmath>
#include <numeric>

namespace feynbench {
namespace {

using Vector = std::vector<double>;

double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void remove_component(Vector& vector, const Vector& unit) {
  const double overlap = dot(vector, unit);
  for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= overlap * unit[i];
}

void normalise(Vector& vector) {
  const double norm = std::sqrt(dot(vector, vector));
  if (norm > 0) std::ranges::for_each(vector, [&](double& entry) { entry /= norm; });
}

}  // namespace

Coordinates spectral_coordinates(int size, const std::vector<Link>& links, Random& random) {
  // The walk is applied in its symmetric form W = D^(−1/2) A D^(−1/2), with eigenvalues in [−1, 1].
  Vector root(size, 1e-9);
  for (const Link& link : links) root[link.u] += link.weight, root[link.v] += link.weight;
  for (double& entry : root) entry = std::sqrt(entry);
  std::vector<Link> walk = links;
  for (Link& link : walk) link.weight /= root[link.u] * root[link.v];
  normalise(root);

  // A Chebyshev polynomial damps the eigenvalues in [−1, edge] in about the square root of the
  // steps that plain powers need. The edge rises to just under the modes that we want.
  constexpr int kRounds = 6;
  const int degree = 6 + int(std::sqrt(double(size)));
  Coordinates modes;
  for (Vector& mode : modes) {
    for (int i = 0; i < size; ++i) mode.push_back(random.uniform() - 0.5);
  }
  double edge = 0;
  for (int round = 0; round < kRounds; ++round) {
    for (Vector& mode : modes) {
      const double centre = (edge - 1) / 2, radius = (edge + 1) / 2;
      Vector previous(size);
      for (int step = 0; step < degree; ++step) {
        const double gain = (step ? 2 : 1) / radius;
        for (int i = 0; i < size; ++i) previous[i] = -gain * centre * mode[i] - previous[i];
        for (const Link& link : walk) {
          previous[link.u] += gain * link.weight * mode[link.v];
          previous[link.v] += gain * link.weight * mode[link.u];
        }
        std::swap(previous, mode);
        if (step % 8 == 7) remove_component(mode, root), remove_component(previous, root);
      }
      remove_component(mode, root);
      if (&mode != &modes[0]) remove_component(mode, modes[0]);
      normalise(mode);
    }
    double eigenvalue = 0;
    for (const Link& link : walk) {
      eigenvalue += 2 * link.weight * modes[1][link.u] * modes[1][link.v];
    }
    edge = std::max(0.0, 1 - 1.5 * (1 - eigenvalue));
  }
  for (Vector& mode : modes) {
    for (int i = 0; i < size; ++i) mode[i] /= root[i];
  }
  return modes;
}

std::vector<double> project(const Coordinates& coordinates, double angle) {
  const double c = std::cos(angle), s = std::sin(angle);
  Vector keys(coordinates[0].size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    keys[i] = c * coordinates[0][i] + s * coordinates[1][i];
  }
  return keys;
}

std::vector<Link> links_of(const Graph& graph) {
  std::vector<Link> links;
  for (int u = 0; u < int(graph.size()); ++u) {
    graph[u].for_each([&](int v) {
      if (u < v) links.push_back({u, v, 1});
    });
  }
  return links;
}

}  // namespace feynbench
