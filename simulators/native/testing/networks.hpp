// For the tests of rank/: random graph sums and trees, and their values by brute force.
#pragma once

#include "common/random.hpp"
#include "rank/plan/tree.hpp"
#include "rank/sum/angle.hpp"
#include "rank/sum/graph_sum.hpp"
#include "testing/counting.hpp"

namespace feynbench::testing {

inline Graph random_graph(Random& random, int size, double density) {
  Graph graph(size);
  for (int v = 0; v < size; ++v) {
    for (int u = 0; u < v; ++u) {
      if (random.uniform() < density) toggle_edge(graph, u, v);
    }
  }
  return graph;
}

// Weights on the unit circle. Clifford ones are common if `eighths`.
inline GraphSum random_sum(Random& random, int size, double density, int open, bool eighths) {
  GraphSum sum{{}, random_graph(random, size, density), {}, identity_order(size), {}};
  for (int v = 0; v < size; ++v) {
    double lost = 0;
    const Angle angle = eighths ? Angle::eighths(2 * random.below(8))
                                : Angle::of_radians(7 * random.uniform(), lost);
    sum.weights.push_back(angle.unit());
  }
  for (int v = 0; v < open; ++v) sum.open.push_back({size - 1 - 2 * v, v % 2 == 1});
  return sum;
}

// Any bracketing of any order. The larger `branching`, the farther from a line.
inline Tree random_tree(Random& random, int size, double branching) {
  Order order = identity_order(size);
  for (int i = 1; i < size; ++i) std::swap(order[i], order[random.below(i + 1)]);
  Tree tree;
  int depth = 0;
  for (int vertex : order) {
    if (random.uniform() < branching) {
      tree.push_back(kOpenBranch);
      ++depth;
    }
    tree.push_back(vertex);
    for (; depth > 0 && random.uniform() < 0.3; --depth) tree.push_back(kCloseBranch);
  }
  tree.insert(tree.end(), depth, kCloseBranch);
  return tree;
}

// One value for each setting of the open vertices, term by term.
inline std::vector<Complex> brute_force(const GraphSum& sum) {
  std::vector<Complex> values(bit(int(sum.open.size())));
  const Complex scalar = sum.scalar.mantissa * std::ldexp(1.0, int(sum.scalar.exponent));
  std::vector<Word> rows(sum.graph.size());
  Word present = 0;
  for (int v : sum.vertices) {
    present |= bit(v);
    sum.graph[v].for_each([&](int u) { rows[v] |= bit(u); });
  }
  const auto add_terms = [&](auto& self, Word undecided, Word ones, Complex term) -> void {
    if (!undecided) {
      Word index = 0;
      for (const auto [vertex, flipped] : sum.open)
        index = 2 * index + ((ones >> vertex & 1) ^ flipped);
      values[index] += term;
      return;
    }
    const int v = lowest_bit(undecided);
    self(self, undecided ^ bit(v), ones, term);
    const Complex factor = sum.weights[v].rounded() * (parity(rows[v] & ones) ? -1.0 : 1.0);
    self(self, undecided ^ bit(v), ones | bit(v), term * factor);
  };
  add_terms(add_terms, present, 0, scalar);
  return values;
}

inline Word row_of(const Graph& graph, int vertex) {
  Word row = 0;
  graph[vertex].for_each([&](int u) { row |= bit(u); });
  return row;
}

inline int cut_rank_by_counting(const Graph& graph, Word side) {
  return rank_by_counting(side, [&](int vertex) { return row_of(graph, vertex); });
}

}  // namespace feynbench::testing
