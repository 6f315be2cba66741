// Trees to start from, built bottom up from groups of vertices that belong together.
#pragma once

#include "order/spectral.hpp"
#include "rank/plan/cut_tree.hpp"

namespace feynbench {

// A division of the vertices. The links come from the circuit, because in the reduced graph nearly
// all groups may be neighbours. A group may be empty.
struct Grouping {
  std::vector<int> group_of;
  int groups;
  const std::vector<Link>& links;
};

class Clusters {
 public:
  // Joins the vertices of each group, and then neighbours whose union is no wider than they are.
  // These nodes are settled. Nothing if a group is too wide.
  static std::optional<Clusters> of(const Network& network, CutFinder& finder,
                                    const Grouping& grouping, const Checkpoint& checkpoint);

  // Goes on with the neighbours whose union is narrowest. Nothing if that gets too wide.
  std::optional<Merges> merged_greedily(Random& random, const Checkpoint& checkpoint) const;

  // One stem that takes in the clusters about where `order` has their vertices.
  Merges merged_along(const Order& order) const;

 private:
  Clusters(const Network& network, CutFinder& finder);

  int cluster_of(int node) const;
  bool cut_of_union(int a, int b, Cut& cut) const;
  std::optional<int> merge(int a, int b, bool settled);
  Order roots() const;
  void link(const Grouping& grouping, std::vector<int> node_of_group);
  template <class Score>
  void merge_by(Score score, bool settled, const Checkpoint& checkpoint);

  const Network* network_;
  CutFinder* finder_;
  Merges merges_;
  std::vector<Cut> cuts_;
  std::vector<Order> neighbours_;         // Nodes that lie in the neighbouring clusters.
  mutable std::vector<int> merged_into_;  // A union-find forest over the nodes.
};

}  // namespace feynbench
