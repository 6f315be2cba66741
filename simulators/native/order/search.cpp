#include "order/search.hpp"

#include <cmath>
#include <span>

#include "order/anneal.hpp"
#include "order/echelon.hpp"
#include "order/spectral.hpp"

namespace feynbench {
namespace {

// From one end of each component to the other. On a long graph the spectral modes converge slowly.
std::vector<Order> end_to_end_orders(const Graph& graph) {
  std::vector<bool> explored(graph.size());
  std::vector<bool> placed(graph.size());
  Order order;
  for (int root = 0; root < int(graph.size()); ++root) {
    if (explored[root]) continue;
    const int end = breadth_first(graph, root, explored).back();
    for (int vertex : breadth_first(graph, end, placed)) order.push_back(vertex);
  }
  return {order};
}

std::vector<Order> spectral_orders(const Graph& graph, Random& random) {
  const Coordinates plane = spectral_coordinates(int(graph.size()), links_of(graph), random);
  std::vector<Order> orders;
  for (double angle : {0.0, 0.8, 1.6, 2.4}) orders.push_back(sorted_by(project(plane, angle)));
  return orders;
}

// With a tail, the direction of an order matters, so each comes both ways.
std::vector<Order> with_tail_last(std::vector<Order> orders, const OrderProblem& problem) {
  if (problem.tail == 0) return orders;
  const int first = int(problem.graph.size()) - problem.tail;
  for (std::size_t i = 0, count = orders.size(); i < count; ++i) {
    orders.push_back(Order(orders[i].rbegin(), orders[i].rend()));
  }
  for (Order& order : orders) {
    std::erase_if(order, [&](int vertex) { return vertex >= first; });
    for (int i = 0; i < problem.tail; ++i) order.push_back(first + i);
  }
  return orders;
}

}  // namespace

RatedOrder rate_order(const OrderProblem& problem, Order order, const Checkpoint& checkpoint) {
  std::vector<int> ranks = cut_ranks(problem.graph, order, checkpoint, problem.ceiling);
  ranks.resize(ranks.size() - problem.tail);
  const int width = ranks.empty() ? 0 : std::ranges::max(ranks);
  return {std::move(order), width, line_cost(ranks), std::move(ranks)};
}

OrderSearch::OrderSearch(const OrderProblem& problem, std::vector<StartSource> sources,
                         Random& random, const Checkpoint& checkpoint)
    : problem_(problem), sources_(std::move(sources)), random_(random), checkpoint_(checkpoint) {
  constexpr double kFirstWorkPerVertex = 1000;
  const Graph& graph = problem.graph;
  const double size = double(graph.size());
  double entries = 0;
  for (const VertexSet& neighbours : graph) entries += neighbours.size();
  rating_price_ = 2e-7 * size + 1e-8 * entries;
  const AnnealingPrices prices(graph.size());
  echelon_price_ = prices.echelon + 1e-8 * entries;
  annealing_price_ = prices.unit;
  seconds_each_ = kFirstWorkPerVertex * size * annealing_price_ + 3 * echelon_price_;

  if (graph.size() >= 2) {
    sources_.push_back({rating_price_, [&](Random&) { return end_to_end_orders(graph); }});
    sources_.push_back({rating_price_ * (6 + std::sqrt(size)),
                        [&](Random& stream) { return spectral_orders(graph, stream); }});
  }
  rate_source(sources_[0]);
}

void OrderSearch::rate_source(const StartSource& source) {
  spent_ += source.seconds;
  for (Order& order : with_tail_last(source.make(random_), problem_)) {
    pool_.push_back(rate_order(problem_, std::move(order), checkpoint_));
    spent_ += rating_price_;
  }
  sort_pool();
}

double OrderSearch::left_of(const Budget& budget) const {
  return budget(std::ranges::min_element(pool_, {}, &RatedOrder::cost)->cost) - spent_;
}

void OrderSearch::try_starts(const Budget& budget) {
  for (const StartSource& source : std::span(sources_).subspan(1)) {
    if (left_of(budget) >= 2 * (source.seconds + rating_price_)) rate_source(source);
  }
}

bool OrderSearch::tighten(const Budget& budget) {
  for (RatedOrder& candidate : pool_) {
    if (left_of(budget) < 2 * echelon_price_) break;
    Order order = greedy_order(problem_.graph, candidate.order, problem_.tail);
    candidate = rate_order(problem_, std::move(order), checkpoint_);
    spent_ += echelon_price_;
    tightened_ = true;
  }
  sort_pool();
  return tightened_;
}

void OrderSearch::sort_pool() { std::ranges::stable_sort(pool_, {}, &RatedOrder::cost); }

bool OrderSearch::next_round(const Budget& budget) {
  if (!tightened_) return tighten(budget);
  const double seconds = left_of(budget);
  if (seconds <= 4 * echelon_price_) return false;
  const double affordable = std::max(1.0, seconds / (2 * seconds_each_));
  pool_.resize(std::size_t(std::min(double((pool_.size() + 1) / 2), affordable)));
  const bool is_last = pool_.size() == 1 && seconds < 4 * seconds_each_;
  const double each = is_last ? seconds : seconds_each_;
  const long work = long((each - 2 * echelon_price_) / annealing_price_);
  for (RatedOrder& candidate : pool_) {
    // Numbering the vertices along the order keeps the rows that a move touches close in memory.
    const Graph renumbered = induced_subgraph(problem_.graph, candidate.order);
    Order order = anneal(renumbered, identity_order(renumbered.size()), problem_.tail, work,
                         random_, checkpoint_);
    for (int& vertex : order) vertex = candidate.order[vertex];
    candidate = rate_order(problem_, std::move(order), checkpoint_);
    spent_ += each;
  }
  sort_pool();
  seconds_each_ *= 3;
  return true;
}

RatedOrder search_order(const OrderProblem& problem, std::vector<StartSource> sources,
                        const Budget& budget, Random& random, const Checkpoint& checkpoint) {
  OrderSearch search(problem, std::move(sources), random, checkpoint);
  search.try_starts(budget);
  while (search.next_round(budget)) {
  }
  return search.best();
}

}  // namespace feynbench
