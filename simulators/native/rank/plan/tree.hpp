// A contraction tree, written as a bracketed order of the vertices.
//
// In `a b (c d (e f)) g`, a table starts from a and takes in b, then the table of the bracket, and
// then g. The vertices that one table takes in, in turn, are a stem; a bracket is a branch of the
// stem around it. A line has no brackets.
#pragma once

#include "order/graph.hpp"

namespace feynbench {

constexpr int kOpenBranch = -1;
constexpr int kCloseBranch = -2;

using Tree = std::vector<int>;  // Vertices and brackets.

// The vertices of `tree`, from left to right.
inline Order leaves_of(Tree tree) {
  std::erase_if(tree, [](int token) { return token < 0; });
  return tree;
}

// A graph to contract. Each open vertex has a neighbour of its own, a ghost, that no table takes
// in. The last table is then a function of the open vertices: the batch.
struct Network {
  Graph graph;
  int ghosts = 0;  // They have the highest numbers, the lowest of them for the last open qubit.

  int summed() const { return int(graph.size()) - ghosts; }
};

}  // namespace feynbench
