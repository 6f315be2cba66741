#include "rank/plan/slicing.hpp"

#include <cmath>

#include "order/anneal.hpp"
#include "order/echelon.hpp"

namespace feynbench {
namespace {

// A narrower tree spares a slicing, and the work that that repeats.
double handicapped_seconds(const RatedTree& rated, int widest) {
  constexpr double kPriceOfABit = 1.3;
  return rated.seconds * std::pow(kPriceOfABit, std::max(0, rated.width - widest));
}

Order with_ghosts(Order order, const Network& network) {
  for (int ghost = 0; ghost < network.ghosts; ++ghost) order.push_back(network.summed() + ghost);
  return order;
}

RatedTree rated_line(const Network& network, const Order& line) {
  std::vector<int> ranks = cut_ranks(network.graph, with_ghosts(line, network));
  ranks.resize(line.size());
  return rate_line(line, ranks);
}

}  // namespace

Slicer::Slicer(Network network, std::vector<Precise> weights, FoundTree found, const Order& sliced)
    : weights_(std::move(weights)) {
  for (int vertex : sliced) splits_.push_back({{vertex}, vertex});
  history_.push_back(std::make_shared<State>(State{std::move(network), std::move(found)}));
}

double Slicer::seconds_to_slice() const {
  const double size = double(network().graph.size());
  return size * ((is_line() ? 2e-6 : 8e-6) + 4e-9 * size);
}

Slicer::State Slicer::after(const Split& split) const {
  State state = now();
  Tree& tree = state.found.rated.tree;
  split_edges(state.network.graph, split);
  if (split.is_one_vertex()) std::erase(tree, split.partner);
  // A vertex that has lost all its edges costs nothing at the start.
  std::ranges::stable_partition(
      tree, [&](int token) { return token >= 0 && state.network.graph[token].empty(); });
  state.found.rated = is_line() ? rated_line(state.network, tree) : rate_tree(state.network, tree);
  return state;
}

std::optional<Split> Slicer::best_vertex(int widest) const {
  if (rest().width > kWidestCut) return std::nullopt;
  CutFinder finder(network().graph);
  const Merges merges = is_line() ? merges_of(rest().tree, network().summed()) : now().found.merges;
  const int vertex = CutTree::of(network(), finder, merges)->best_to_slice(widest);
  return vertex < 0 ? std::nullopt : std::optional(Split{{vertex}, vertex});
}

bool Slicer::slice_one(const Aim& aim, Random& random) {
  if (splits_.size() == kMostSliced) return false;
  std::optional<Split> split = choose_split(network(), rest(), weights_, aim, random);
  std::optional<State> state = split ? std::optional(after(*split)) : std::nullopt;
  // On a line, the parities include the best vertex. In a tree they see only one stem.
  if (auto vertex = is_line() && split ? std::nullopt : best_vertex(aim.widest)) {
    State other = after(*vertex);
    if (!state || handicapped_seconds(other.found.rated, aim.widest) <=
                      1.02 * handicapped_seconds(state->found.rated, aim.widest)) {
      split = std::move(vertex);
      state = std::move(other);
    }
  }
  if (!split) return false;
  splits_.push_back(std::move(*split));
  history_.push_back(std::make_shared<State>(std::move(*state)));
  return true;
}

void Slicer::take_back(int count) {
  for (count = std::min(count, own_slices()); count > 0; --count) {
    history_.pop_back();
    splits_.pop_back();
  }
}

void Slicer::improve(int widest, double seconds, double warmth, TreeShape shape, Random& random,
                     const Checkpoint& checkpoint) {
  constexpr double kCoarseShare = 0.8;
  if (is_line()) return improve_line(widest, seconds, warmth, random, checkpoint);
  if (seconds < seconds_to_slice()) return;
  CutFinder finder(network().graph);
  CutTree tree = *CutTree::of(network(), finder, now().found.merges);
  const int ceiling = std::min(std::max(tree.width(), widest), kWidestCut);
  if (std::ranges::any_of(now().found.merges, &Merge::settled)) {
    tree.anneal({kCoarseShare * seconds, std::lerp(8, 2, warmth), 20, true, ceiling, widest},
                random, checkpoint);
    seconds *= 1 - kCoarseShare;
  }
  if (shape == TreeShape::kAny) {
    tree.anneal({seconds, std::lerp(24, 8, warmth), 60, false, ceiling, widest}, random,
                checkpoint);
  }
  Order sliced;
  for (const Split& split : splits_) {
    if (split.is_one_vertex()) sliced.push_back(split.partner);
  }
  RatedTree rated = rate_tree(network(), tree.tree(sliced));
  if (handicapped_seconds(rated, widest) < handicapped_seconds(rest(), widest)) {
    history_.back() = std::make_shared<State>(State{network(), {std::move(rated), tree.merges()}});
  }
}

void Slicer::improve_line(int widest, double seconds, double warmth, Random& random,
                          const Checkpoint& checkpoint) {
  const Order order = with_ghosts(rest().tree, network());
  const AnnealingPrices prices(order.size());
  if (seconds < 3 * prices.echelon) return;
  const Graph graph = induced_subgraph(network().graph, order);
  Order line = greedy_order(graph, identity_order(order.size()), network().ghosts);
  const long work = long((seconds - 3 * prices.echelon) / prices.unit);
  const bool has_one_peak = 3 * rest().width > int(order.size());
  const Cooling cooling = has_one_peak ? Cooling::for_one_peak() : Cooling{};
  line = anneal(graph, line, network().ghosts, work, random, checkpoint, cooling.last(warmth));
  line.resize(rest().tree.size());
  for (int& vertex : line) vertex = order[vertex];
  RatedTree rated = rated_line(network(), line);
  if (handicapped_seconds(rated, widest) < handicapped_seconds(rest(), widest)) {
    history_.back() = std::make_shared<State>(State{network(), {std::move(rated), {}}});
  }
}

}  // namespace feynbench
