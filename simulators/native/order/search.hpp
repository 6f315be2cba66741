// The search for an order of small sweep cost: many starts, and annealing spent on the best.
//
// Its seconds are nominal. They are counted from the work done, never read from a clock, so that
// one seed gives one order.
#pragma once

#include "order/graph.hpp"
#include "order/random.hpp"

namespace feynbench {

struct RatedOrder {
  Order order;
  int width;
  double cost;
};

// Makes starting orders, at a price that the search pays only if its budget allows.
struct StartSource {
  double seconds;
  std::function<std::vector<Order>(Random&)> make;
};

// The seconds that the whole search may take, given the cost of the best order so far.
using Budget = std::function<double(double cost)>;

// The first source is always used. The search adds starts of its own after `sources`.
RatedOrder search_order(const Graph& graph, std::vector<StartSource> sources, const Budget& budget,
                        Random& random, const Checkpoint& checkpoint);

// Anneals one order of some of the vertices, as an order of the subgraph that they induce.
RatedOrder polish_order(const Graph& graph, const Order& order, double seconds, Random& random,
                        const Checkpoint& checkpoint);

}  // namespace feynbench
