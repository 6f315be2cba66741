#include "rank/slicing.hpp"

namespace feynbench {
namespace {

constexpr std::size_t kMostSliced = 48;

// The position of the vertex whose removal does most for the cuts that are too wide.
int best_to_slice(const Graph& graph, const Order& order, int limit, const Checkpoint& checkpoint) {
  constexpr int kNeighbourhood = 400;
  const std::vector<int> ranks = cut_ranks(graph, order);
  const int widest = int(std::ranges::max_element(ranks) - ranks.begin());
  std::pair best{HUGE_VAL, widest};
  for (int at = std::max(0, widest - kNeighbourhood);
       at < std::min(int(order.size()), widest + kNeighbourhood); ++at) {
    checkpoint();
    Order without = order;
    without.erase(without.begin() + at);
    double score = 0;
    for (int rank : cut_ranks(graph, without))
      score += std::ldexp(1.0, rank + (rank > limit ? 3 : 0));
    best = std::min(best, {score, at});
  }
  return best.second;
}

}  // namespace

void slice_to_width(const Graph& graph, Slicing& slicing, int limit, double largest_cost,
                    const Budget& budget, Random& random, const Checkpoint& checkpoint) {
  const double share = 1.0 / (2 * std::max(1, slicing.rest.width - limit));
  while (slicing.rest.width > limit && slicing.cost() <= largest_cost &&
         slicing.sliced.size() < kMostSliced) {
    Order rest = slicing.rest.order;
    const auto chosen = rest.begin() + best_to_slice(graph, rest, limit, checkpoint);
    slicing.sliced.push_back(*chosen);
    rest.erase(chosen);
    // The best order of the whole graph is seldom the best of what is left.
    const double seconds = share * budget(slicing.cost());
    slicing.rest = polish_order(graph, rest, seconds, random, checkpoint);
  }
}

}  // namespace feynbench
