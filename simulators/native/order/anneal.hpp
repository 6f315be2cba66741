// Simulated annealing of a linear order towards small cut-ranks.
#pragma once

#include <cmath>

#include "common/random.hpp"
#include "order/graph.hpp"

namespace feynbench {

// Nominal seconds on a graph of this size.
struct AnnealingPrices {
  double echelon;  // Of one echelon form.
  double unit;     // Of `work`.

  explicit AnnealingPrices(std::size_t vertices);
};

// An annealing's energy is Σ base^rank over the cuts, and its temperature is relative to the mean
// cut. A small base lets the narrow cuts matter too, and so lets the wide ones move.
struct Cooling {
  // The base rises towards 2, that of the true cost.
  double first_base = 1.15, last_base = 1.6;
  double hot = 1.3, cold = 0.01;

  // Where the ranks only rise to one peak and fall again, the peak sinks only with its slopes.
  static Cooling for_one_peak() { return {1.1, 1.1, 0.18, 0.04}; }

  // The last `share` of this cooling, which keeps more of the order that it starts from.
  Cooling last(double share) const {
    return {std::lerp(last_base, first_base, share), last_base, std::lerp(cold, hot, share), cold};
  }
};

// The order of least cost seen while sliding vertices of `start`, whose last `tail` stay in place.
// A unit of `work` is a few nanoseconds, and a move takes some tens of them.
Order anneal(const Graph& graph, const Order& start, int tail, long work, Random& random,
             const Checkpoint& checkpoint, const Cooling& cooling = {});

}  // namespace feynbench
