// Slicing: fixing vertices to each of their values in turn, so that the tables fit in memory.
#pragma once

#include "rank/plan/tree_search.hpp"

namespace feynbench {

constexpr int kMostSliced = 62;

class Slicer {
 public:
  Slicer(const Network& network, FoundTree found, TreeShape shape);

  // Slices one more vertex, for the sake of the cuts wider than `limit`, and then anneals for
  // `seconds`: the best tree of the whole graph is seldom the best of what is left. Returns false
  // if no vertex can be sliced.
  bool slice_one(int limit, double seconds, Random& random, const Checkpoint& checkpoint);

  const RatedTree& rest() const { return found_.rated; }  // The tree of one slice.
  const Order& sliced() const { return sliced_; }

 private:
  void remove(int vertex);
  void improve_line(double seconds, Random& random, const Checkpoint& checkpoint);
  void improve_tree(int limit, double seconds, Random& random, const Checkpoint& checkpoint);

  Network network_;  // Without the edges of the sliced vertices.
  FoundTree found_;
  TreeShape shape_;
  Order sliced_;
};

}  // namespace feynbench
