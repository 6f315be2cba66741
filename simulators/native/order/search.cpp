#include "order/search.hpp"

#include <cmath>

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

// The seconds for rating an order, for one echelon form, and for a unit of annealing.
struct Prices {
  double rating, echelon, annealing;

  explicit Prices(const Graph& graph) {
    const double size = double(graph.size());
    double entries = 0;
    for (const VertexSet& neighbours : graph) entries += neighbours.size();
    rating = 2e-7 * size + 1e-8 * entries;
    echelon =
        graph.size() > kLargestAnnealed ? HUGE_VAL : rating + size * size * (4e-9 + 4e-12 * size);
    annealing = 4e-9 * (1 + size / 1000);
  }
};

// From one end of each component to the other. On a long graph the spectral modes converge slowly.
StartSource end_to_end_source(const Graph& graph, const Prices& prices) {
  return {prices.rating, [&](Random&) {
            std::vector<bool> explored(graph.size()), placed(graph.size());
            Order order;
            for (int root = 0; root < int(graph.size()); ++root) {
              if (explored[root]) continue;
              const int end = breadth_first(graph, root, explored).back();
              for (int vertex : breadth_first(graph, end, placed)) order.push_back(vertex);
            }
            return std::vector<Order>{order};
          }};
}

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
  if (graph.size() < 2) return rate(graph, identity_order(graph.size()), checkpoint);
  const Prices prices(graph);
  sources.push_back(end_to_end_source(graph, prices));
  sources.push_back(spectral_source(graph, prices));
  std::vector<RatedOrder> pool;
  double spent = 0;
  const auto left = [&] {
    return budget(std::ranges::min_element(pool, {}, &RatedOrder::cost)->cost) - spent;
  };
  const auto sort_pool = [&] { std::ranges::stable_sort(pool, {}, &RatedOrder::cost); };

  for (const StartSource& source : sources) {
    if (!pool.empty() && left() < 2 * (source.seconds + prices.rating)) continue;
    spent += source.seconds;
    for (Order& order : source.make(random)) {
      pool.push_back(rate(graph, std::move(order), checkpoint));
      spent += prices.rating;
    }
  }
  sort_pool();
  for (RatedOrder& candidate : pool) {
    if (left() < 2 * prices.echelon) break;
    candidate = rate(graph, greedy_order(graph, candidate.order), checkpoint);
    spent += prices.echelon;
  }

  // Each round anneals for three times as long as the last, from the better half of its orders.
  constexpr double kFirstWorkPerVertex = 1000;
  double each = kFirstWorkPerVertex * double(graph.size()) * prices.annealing + 3 * prices.echelon;
  for (sort_pool(); left() > 4 * prices.echelon; sort_pool(), each *= 3) {
    const double affordable = std::max(1.0, left() / (2 * each));
    pool.resize(std::size_t(std::min(double((pool.size() + 1) / 2), affordable)));
    for (RatedOrder& candidate : pool) {
      const double seconds = pool.size() == 1 && left() < 4 * each ? left() : each;
      candidate = polish_order(graph, candidate.order, seconds, random, checkpoint);
      spent += seconds;
    }
  }
  return pool[0];
}

RatedOrder polish_order(const Graph& graph, const Order& order, double seconds, Random& random,
                        const Checkpoint& checkpoint) {
  const Graph part = induced_subgraph(graph, order);
  const Prices prices(part);
  Order places = identity_order(order.size());
  if (const double work = (seconds - 2 * prices.echelon) / prices.annealing; work > 0) {
    places = anneal(part, places, long(work), random, checkpoint);
  }
  RatedOrder result = rate(part, std::move(places), checkpoint);
  for (int& vertex : result.order) vertex = order[vertex];
  return result;
}

}  // namespace feynbench
