#include "order/search.hpp"

#include <ranges>

#include "order/anneal.hpp"
#include "order/echelon.hpp"
#include "order/spectral.hpp"

namespace feynbench {
namespace {

// The dense echelon forms take n²/2 bytes.
constexpr std::size_t kLargestAnnealed = 8192;

RatedOrder rate(const Graph& graph, Order order, const Checkpoint& checkpoint) {
  const std::vector<int> ranks = cut_ranks(graph, order, checkpoint);
  return {std::move(order), ranks.empty() ? 0 : std::ranges::max(ranks), sweep_cost(ranks)};
}

struct Prices {
  double rating, echelon, move;

  explicit Prices(const Graph& graph) {
    const double size = double(graph.size());
    double entries = 0;
    for (const VertexSet& neighbours : graph) entries += neighbours.size();
    rating = 2e-7 * size + 1e-8 * entries;
    echelon =
        graph.size() > kLargestAnnealed ? HUGE_VAL : rating + size * size * (4e-9 + 4e-12 * size);
    move = kSecondsPerMove * (1 + size / 1000);
  }
};

StartSource spectral_source(const Graph& graph, const Prices& prices) {
  return {prices.rating * (6 + std::sqrt(double(graph.size()))), [&](Random& random) {
            const Coordinates plane =
                spectral_coordinates(int(graph.size()), links_of(graph), random);
            std::vector<Order> orders;
            for (double angle : {0.0, 0.8, 1.6, 2.4})
              orders.push_back(sorted_by(project(plane, angle)));
            return orders;
          }};
}

}  // namespace

RatedOrder search_order(const Graph& graph, std::vector<StartSource> sources, const Budget& budget,
                        Random& random, const Checkpoint& checkpoint) {
  const Prices prices(graph);
  sources.push_back(spectral_source(graph, prices));
  std::vector<RatedOrder> pool;
  double spent = 0;
  const auto left = [&] {
    return budget(std::ranges::min(pool | std::views::transform(&RatedOrder::cost))) - spent;
  };
  for (const StartSource& source : sources) {
    if (!pool.empty() && left() < source.seconds + prices.rating) continue;
    spent += source.seconds;
    for (Order& order : source.make(random)) {
      pool.push_back(rate(graph, std::move(order), checkpoint));
      spent += prices.rating;
      if (left() > 2 * prices.echelon) {
        pool.back() = rate(graph, greedy_order(graph, pool.back().order), checkpoint);
        spent += prices.echelon;
      }
    }
  }
  std::ranges::stable_sort(pool, {}, &RatedOrder::cost);
  for (double round = 16 * double(graph.size()) * prices.move + 2 * prices.echelon;
       left() > round / 2; round *= 3) {
    const double each = std::min(round, left() / double(pool.size()));
    for (RatedOrder& c : pool) {
      if (left() <= 0) break;
      c = polish_order(graph, c.order, each, random, checkpoint);
      spent += each;
    }
    std::ranges::stable_sort(pool, {}, &RatedOrder::cost);
    pool.resize((pool.size() + 1) / 2);
  }
  return pool[0];
}

RatedOrder polish_order(const Graph& graph, const Order& order, double seconds, Random& random,
                        const Checkpoint& checkpoint) {
  const Graph part = induced_subgraph(graph, order);
  const Prices prices(part);
  Order places = identity_order(order.size());
  if (const double moves = (seconds - 2 * prices.echelon) / prices.move; moves > 0) {
    places = anneal(part, places, long(moves), random, checkpoint);
  }
  RatedOrder result = rate(part, std::move(places), checkpoint);
  for (int& vertex : result.order) vertex = order[vertex];
  return result;
}

}  // namespace feynbench
