// A contraction tree that knows the cut of each node, and improves itself by annealing.
#pragma once

#include <optional>

#include "common/random.hpp"
#include "rank/plan/cuts.hpp"
#include "rank/plan/tree.hpp"

namespace feynbench {

// A binary tree. Its leaves are the summed vertices, and merge i makes the node after them plus i.
struct Merge {
  std::array<int, 2> children;
  bool settled = false;  // Whether coarse annealing treats the node as a leaf.
};

using Merges = std::vector<Merge>;

Merges merges_along(const Order& order);

// The merges of a tree of `leaves` vertices. Those that it leaves out join first.
Merges merges_of(const Tree& tree, int leaves);

struct Annealing {
  double seconds;                    // Nominal.
  double first_beta, last_beta;      // A move that doubles a price is taken with probability e^−β.
  bool coarse;                       // Moves settled nodes whole, and prices joins at their best.
  int widest = kWidestCut;           // No move raises a cut above this.
  int widest_unsliced = kWidestCut;  // Tables wider than this are dearer, as they must be sliced.
};

class CutTree {
 public:
  // Nothing if a cut is wider than kWidestCut.
  static std::optional<CutTree> of(const Network& network, CutFinder& finder, const Merges& merges);

  // Rotates (A·B)·C to (A·C)·B all over the tree, judging a move by its two nodes' prices alone.
  void anneal(const Annealing& annealing, Random& random, const Checkpoint& checkpoint);

  // The vertex whose slicing does most for the price, and for the cuts wider than `limit`.
  // Returns −1 if none helps.
  int best_to_slice(int limit) const;

  int width() const;
  double estimated_seconds() const;
  Merges merges() const;
  Tree tree(const Order& left_out = {}) const;

 private:
  struct Node {
    std::array<int, 2> children{-1, -1};
    int parent = -1;
    bool settled = false;
    double price = 0;
  };

  // Node n holds the leaves whose places are in ranges[n].
  struct Layout {
    std::vector<int> postorder;
    std::vector<int> place;
    std::vector<std::array<int, 2>> ranges;

    bool holds(int node, int vertex) const {
      return place[vertex] >= ranges[node][0] && place[vertex] < ranges[node][1];
    }
  };

  CutTree(const Network& network, CutFinder& finder) : network_(&network), finder_(&finder) {}

  bool is_leaf(int node) const { return node < network_->summed(); }
  Layout layout() const;
  double price(int first, const Cut& of_first, int second, const Cut& own,
               const Annealing& annealing, bool at_best) const;
  double reprice(const Annealing& annealing);
  void try_rotation(int node, int side, double tolerance, const Annealing& annealing);

  const Network* network_;
  CutFinder* finder_;
  std::vector<Node> nodes_;
  std::vector<Cut> cuts_;
  int root_ = 0;
};

}  // namespace feynbench
