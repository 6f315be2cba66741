#include "rank/plan/slicing.hpp"

#include <cmath>

namespace feynbench {

Slicer::Slicer(const Network& network, FoundTree found, TreeShape shape)
    : network_(network), found_(std::move(found)), shape_(shape) {}

void Slicer::remove(int vertex) {
  std::exchange(network_.graph[vertex], {}).for_each([&](int u) {
    network_.graph[u].toggle(vertex);
  });
  std::erase(found_.rated.tree, vertex);
  sliced_.push_back(vertex);
}

bool Slicer::slice_one(int limit, double seconds, Random& random, const Checkpoint& checkpoint) {
  if (sliced_.size() == kMostSliced || rest().width > kWidestCut) return false;
  const bool is_line = found_.merges.empty();
  Merges of_line;
  if (is_line) {
    Order order = sliced_;
    order.insert(order.end(), rest().tree.begin(), rest().tree.end());
    of_line = merges_along(order);
  }
  CutFinder finder(network_.graph);
  const int vertex =
      CutTree::of(network_, finder, is_line ? of_line : found_.merges)->best_to_slice(limit);
  if (vertex < 0) return false;
  remove(vertex);
  found_.rated = rate_tree(network_, rest().tree);
  if (is_line) {
    improve_line(seconds, random, checkpoint);
  } else {
    improve_tree(limit, seconds, random, checkpoint);
  }
  return true;
}

void Slicer::improve_line(double seconds, Random& random, const Checkpoint& checkpoint) {
  Order order = rest().tree;
  for (int ghost = 0; ghost < network_.ghosts; ++ghost) order.push_back(network_.summed() + ghost);
  const Graph graph = induced_subgraph(network_.graph, order);
  const StartSource start{
      0, [&](Random&) { return std::vector<Order>{identity_order(order.size())}; }};
  OrderSearch search({graph, network_.ghosts}, {start}, random, checkpoint);
  while (search.next_round([&](double) { return seconds; })) {
  }
  if (search.best().width > rest().width) return;
  Tree line = search.best().order;
  line.resize(rest().tree.size());
  for (int& vertex : line) vertex = order[vertex];
  found_.rated = rate_tree(network_, std::move(line));
}

void Slicer::improve_tree(int limit, double seconds, Random& random, const Checkpoint& checkpoint) {
  constexpr double kCoarseShare = 0.8;
  constexpr double kWorthOfABit = 1.3;  // A narrower tree spares a slicing, and its repeated work.
  CutFinder finder(network_.graph);
  CutTree tree = *CutTree::of(network_, finder, found_.merges);
  const int widest = std::max(tree.width(), limit);
  tree.anneal({kCoarseShare * seconds, 6, 20, true, widest, limit}, random, checkpoint);
  if (shape_ == TreeShape::kAny) {
    tree.anneal({(1 - kCoarseShare) * seconds, 15, 60, false, widest, limit}, random, checkpoint);
  }
  RatedTree rated = rate_tree(network_, tree.tree(sliced_));
  const int bits_saved = std::max(rest().width, limit) - std::max(rated.width, limit);
  if (rated.seconds < std::pow(kWorthOfABit, bits_saved) * rest().seconds) {
    found_ = {std::move(rated), tree.merges()};
  }
}

}  // namespace feynbench
