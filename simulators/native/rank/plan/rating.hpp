// What a tree will cost, from the true shapes of its joins.
#pragma once

#include "rank/plan/tree.hpp"

namespace feynbench {

struct RatedTree {
  Tree tree;
  int width = 0;
  double operations = 0;        // Entries that steps compute, and multiplications of products.
  double seconds = 0;           // Nominal.
  double seconds_in_cache = 0;  // The same if no table needed main memory.
  double multiplications = 0;   // Of the products that run inside passes.
  int widest_stem = 0;          // Stems are numbered as they close.

  // For so many slices with this tree, which clear their memory only once.
  double seconds_for(double slices) const;
};

// No cut of the tree may be wider than kWidestCut.
RatedTree rate_tree(const Network& network, Tree tree);

// The same for a line, from the rank after each vertex. It may have any width.
RatedTree rate_line(Order line, const std::vector<int>& ranks);

}  // namespace feynbench
