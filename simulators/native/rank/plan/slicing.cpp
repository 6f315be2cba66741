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
  if (network_.graph.size() >= kMostVertices) return false;
  const bool is_line = found_.merges.empty();
  Merges merges = found_.merges;
  if (is_line) {
    Order order = sliced_;
    order.insert(order.end(), rest().tree.begin(), rest().tree.end());
    merges = merges_along(order);
  }
  CutFinder before(network_.graph);
  const int vertex = CutTree::of(network_, before, merges)->best_to_slice(limit);
  if (vertex < 0) return false;
  remove(vertex);
  found_.rated = rate_tree(network_, rest().tree);

  if (is_line) {
    Order order = rest().tree;
    for (int ghost = 0; ghost < network_.ghosts; ++ghost)
      order.push_back(network_.summed() + ghost);
    const Graph graph = induced_subgraph(network_.graph, order);
    const StartSource start{
        0, [&](Random&) { return std::vector<Order>{identity_order(order.size())}; }};
    OrderSearch search({graph, network_.ghosts}, {start}, random, checkpoint);
    while (search.next_round([&](double) { return seconds; })) {
    }
    if (search.best().width > rest().width) return true;
    Tree line;
    for (std::size_t i = 0; i < rest().tree.size(); ++i)
      line.push_back(order[search.best().order[i]]);
    found_.rated = rate_tree(network_, std::move(line));
    return true;
  }
  CutFinder finder(network_.graph);
  CutTree tree = *CutTree::of(network_, finder, merges);
  const int widest = std::max(tree.width(), limit);
  tree.anneal({0.8 * seconds, 6, 20, true, widest, limit}, random, checkpoint);
  if (shape_ == TreeShape::kAny)
    tree.anneal({0.2 * seconds, 15, 60, false, widest, limit}, random, checkpoint);
  RatedTree rated = rate_tree(network_, tree.tree(sliced_));
  const double bonus = std::pow(1.3, std::max(rest().width, limit) - std::max(rated.width, limit));
  if (rated.seconds < bonus * rest().seconds) found_ = {std::move(rated), tree.merges()};
  return true;
}

}  // namespace feynbench
