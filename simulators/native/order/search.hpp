// The search for an order of small cost: many starts, and annealing spent on the best.
//
// Its seconds are nominal. They are counted from the work done, never read from a clock, so that
// one seed gives one order.
#pragma once

#include "common/random.hpp"
#include "order/graph.hpp"

namespace feynbench {

struct OrderProblem {
  const Graph& graph;
  int tail = 0;           // So many vertices, those with the highest numbers, must come last.
  int ceiling = INT_MAX;  // An order that reaches this width is not worth rating to its end.
};

struct RatedOrder {
  Order order;
  int width;
  double cost;
  std::vector<int> ranks;  // After each vertex but those of the tail.
};

// Makes starting orders, at a price that the search pays only if its budget allows.
struct StartSource {
  double seconds;
  std::function<std::vector<Order>(Random&)> make;
};

// The seconds that the whole search may take, given the cost of the best order so far.
using Budget = std::function<double(double cost)>;

RatedOrder rate_order(const OrderProblem& problem, Order order, const Checkpoint& checkpoint);

// A search that can be continued, for as long as its caller finds it promising.
class OrderSearch {
 public:
  // Rates the orders of the first source. The search adds some sources of its own after the others.
  OrderSearch(const OrderProblem& problem, std::vector<StartSource> sources, Random& random,
              const Checkpoint& checkpoint);

  // Rates the orders of the other sources, as far as the budget goes.
  void try_starts(const Budget& budget);

  // The first round makes a greedy pass over each order. Each later one anneals for three times as
  // long as the last, from the better half of the orders. Returns false if what is left of the
  // budget is too short for anything.
  bool next_round(const Budget& budget);

  const RatedOrder& best() const { return pool_[0]; }
  double spent() const { return spent_; }

 private:
  void rate_source(const StartSource& source);
  void sort_pool();
  bool tighten(const Budget& budget);
  double left_of(const Budget& budget) const;

  OrderProblem problem_;
  std::vector<StartSource> sources_;
  Random& random_;
  const Checkpoint& checkpoint_;
  // The seconds for rating an order, for one echelon form, and for a unit of annealing.
  double rating_price_, echelon_price_, annealing_price_;
  std::vector<RatedOrder> pool_;
  double seconds_each_;
  double spent_ = 0;
  bool tightened_ = false;
};

// Runs rounds until the budget is spent.
RatedOrder search_order(const OrderProblem& problem, std::vector<StartSource> sources,
                        const Budget& budget, Random& random, const Checkpoint& checkpoint);

}  // namespace feynbench
