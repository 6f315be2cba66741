// What a tree will cost, from the true shapes of its joins.
#pragma once

#include "rank/plan/tree.hpp"

namespace feynbench {

struct RatedTree {
  Tree tree;
  int width = 0;
  double operations = 0;  // Entries that steps compute, and multiplications of products.
  double seconds = 0;     // Nominal.
};

// No cut of the tree may be wider than kWidestCut.
RatedTree rate_tree(const Network& network, Tree tree);

// The same for an order that ends in the ghosts, from what its search knows. It may have any width.
RatedTree rate_line(const Network& network, Order order, int width, double operations);

}  // namespace feynbench
