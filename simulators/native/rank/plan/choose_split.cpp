#include "rank/plan/choose_split.hpp"

#include <cmath>
#include <numeric>

#include "rank/plan/prices.hpp"
#include "rank/plan/stretches.hpp"

namespace feynbench {
namespace {

// All vertices with those of one stem first, so that the stem's tables are cuts of a line.
struct StemLine {
  Order order;
  Order table_ends;  // The places after which the stem has a table.
};

StemLine line_along_widest_stem(const Network& network, const RatedTree& rated) {
  const Tree& tree = rated.tree;
  // Stems are numbered as they close, so the root's is the last.
  std::size_t begin = 0, end = tree.size();
  std::vector<std::size_t> begun;
  for (std::size_t i = 0, closed = 0; i < tree.size(); ++i) {
    if (tree[i] == kOpenBranch) begun.push_back(i + 1);
    if (tree[i] != kCloseBranch) continue;
    if (int(closed++) == rated.widest_stem) std::tie(begin, end) = std::pair(begun.back(), i);
    begun.pop_back();
  }
  StemLine line;
  int depth = 0;
  for (int token : std::span(tree).subspan(begin, end - begin)) {
    depth += (token == kOpenBranch) - (token == kCloseBranch);
    if (token >= 0) line.order.push_back(token);
    if (depth == 0 && !line.order.empty()) line.table_ends.push_back(int(line.order.size()) - 1);
  }
  for (std::size_t i = 0; i < tree.size(); ++i) {
    const int token = tree[(end + i) % tree.size()];
    if (i < tree.size() - (end - begin) && token >= 0) line.order.push_back(token);
  }
  for (int ghost = 0; ghost < network.ghosts; ++ghost)
    line.order.push_back(network.summed() + ghost);
  return line;
}

std::vector<int> ranks_along(const Stretches& stretches) {
  std::vector<int> ranks(stretches.spans().size());
  for (const auto [first, last] : stretches.spans()) {
    ++ranks[first];
    --ranks[last];
  }
  std::partial_sum(ranks.begin(), ranks.end(), ranks.begin());
  for (int& rank : ranks) rank /= 2;
  return ranks;
}

// The numbers of the spans that serve the aim, the best first.
Order spans_by_gain(const Stretches& stretches, const std::vector<int>& ranks,
                    const Order& table_ends, const Aim& aim, Random& random) {
  std::vector<double> prices(ranks.size() + 1), excesses(ranks.size() + 1);
  Order too_wide;
  for (int place : table_ends) {
    const int rank = std::min(ranks[place], 900);
    prices[place + 1] = step_price(rank);
    if (rank <= aim.widest) continue;
    excesses[place + 1] = power_of_two(rank - aim.widest);
    too_wide.push_back(place);
  }
  std::partial_sum(prices.begin(), prices.end(), prices.begin());
  std::partial_sum(excesses.begin(), excesses.end(), excesses.begin());
  int needed = -1;
  if (!too_wide.empty() && aim.start != Aim::kDearest) {
    needed = aim.start == Aim::kLeftmost ? too_wide.front() : too_wide.back();
  }
  std::vector<double> losses;
  for (const auto [first, last] : stretches.spans()) {
    const double excess = excesses[last] - excesses[first];
    double gain = (prices[last] - prices[first]) / prices.back();
    if (!too_wide.empty()) gain = excess > 0 ? gain + aim.urgency * excess / excesses.back() : 0;
    if (needed >= 0 && first <= needed && needed < last) {
      gain += 8 + (aim.start == Aim::kLeftmost ? last - needed : needed - first) / 16.0;
    }
    losses.push_back(gain > 0 ? -gain - aim.noise * random.uniform() : 0);
  }
  Order numbers = sorted_by(losses);
  std::erase_if(numbers, [&](int number) { return losses[number] == 0; });
  return numbers;
}

// A small weight would become one near 1, whose offset the tables hold to few digits. Among the
// others, the fewest neighbours add the fewest edges.
int partner_in(const Order& parity, const Network& network, std::span<const Precise> weights) {
  constexpr double kSmallWeight = 0.05;
  int best = Split::kImaginary;
  std::pair<double, int> best_key;
  for (int vertex : parity) {
    const VertexSet& neighbours = network.graph[vertex];
    if (!neighbours.empty() && neighbours.last() >= network.summed()) continue;  // It is open.
    const std::pair key{-std::min(size_of(weights[vertex].rounded()), kSmallWeight),
                        neighbours.size()};
    if (best == Split::kImaginary || key < best_key)
      std::tie(best, best_key) = std::pair(vertex, key);
  }
  return best;
}

}  // namespace

std::optional<Split> choose_split(const Network& network, const RatedTree& rated,
                                  std::span<const Precise> weights, const Aim& aim,
                                  Random& random) {
  constexpr int kMostTried = 8;
  if (network.graph.size() > kLongestForStretches) return std::nullopt;
  const StemLine line = line_along_widest_stem(network, rated);
  const Stretches stretches(induced_subgraph(network.graph, line.order));
  const std::vector<int> ranks = ranks_along(stretches);
  Order ghosts(network.ghosts);
  std::iota(ghosts.begin(), ghosts.end(), int(line.order.size()) - network.ghosts);
  int tried = 0;
  for (int number : spans_by_gain(stretches, ranks, line.table_ends, aim, random)) {
    Order parity = stretches.parity(number, ghosts);
    if (parity.empty()) continue;
    if (++tried > kMostTried) break;
    for (int& vertex : parity) vertex = line.order[vertex];
    std::ranges::sort(parity);
    // One of the two values of ω lowers the span, and the other leaves it as it is.
    const int place = stretches.spans()[number].first;
    for (int partner : {partner_in(parity, network, weights), Split::kImaginary}) {
      Split split{parity, partner};
      Graph graph = network.graph;
      split_edges(graph, split);
      if (cut_ranks(graph, line.order)[place] < ranks[place]) return split;
    }
  }
  return std::nullopt;
}

}  // namespace feynbench
