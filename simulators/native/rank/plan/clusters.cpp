#include "rank/plan/clusters.hpp"

#include <cmath>
#include <queue>

namespace feynbench {

Clusters::Clusters(const Network& network, CutFinder& finder)
    : network_(&network),
      finder_(&finder),
      neighbours_(network.summed()),
      merged_into_(identity_order(network.summed())) {
  cuts_.reserve(2 * network.summed());
  for (int vertex = 0; vertex < network.summed(); ++vertex) {
    cuts_.push_back(finder.cut_of_vertex(vertex));
  }
}

int Clusters::cluster_of(int node) const {
  while (merged_into_[node] != node) {
    merged_into_[node] = merged_into_[merged_into_[node]];
    node = merged_into_[node];
  }
  return node;
}

bool Clusters::cut_of_union(int a, int b, Cut& cut) const {
  const auto is_outside = [&](int vertex) {
    if (vertex >= network_->summed()) return true;
    const int cluster = cluster_of(vertex);
    return cluster != a && cluster != b;
  };
  return finder_->towards(cuts_[a].rows(), cuts_[b].rows(), is_outside, cut);
}

std::optional<int> Clusters::merge(int a, int b, bool settled) {
  Cut cut;
  if (!cut_of_union(a, b, cut)) return std::nullopt;
  const int node = int(cuts_.size());
  cuts_.push_back(cut);
  merges_.push_back({{a, b}, settled});
  Order neighbours = std::move(neighbours_[a]);
  neighbours.insert(neighbours.end(), neighbours_[b].begin(), neighbours_[b].end());
  neighbours_.push_back(std::move(neighbours));
  merged_into_.push_back(node);
  merged_into_[a] = node;
  merged_into_[b] = node;
  return node;
}

Order Clusters::roots() const {
  Order roots;
  for (int node = 0; node < int(cuts_.size()); ++node) {
    if (merged_into_[node] == node) roots.push_back(node);
  }
  return roots;
}

// Merges the pair of neighbours with the lowest score(rank of the union, larger rank, smaller
// rank), again and again. An infinite score forbids a pair.
template <class Score>
void Clusters::merge_by(Score score, bool settled, const Checkpoint& checkpoint) {
  constexpr std::size_t kMostNeighbours = 24;  // Gates may join all pairs of qubits.
  using Offer = std::tuple<double, int, int>;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  const auto make_offers = [&](int cluster) {
    if (checkpoint && cluster % 64 == 0) checkpoint();
    Order& neighbours = neighbours_[cluster];
    for (int& other : neighbours) other = cluster_of(other);
    std::erase(neighbours, cluster);
    std::ranges::sort(neighbours, std::greater());
    neighbours.erase(std::ranges::unique(neighbours).begin(), neighbours.end());
    for (int other : std::span(neighbours).first(std::min(neighbours.size(), kMostNeighbours))) {
      if (other > cluster) continue;
      Cut cut;
      if (!cut_of_union(cluster, other, cut)) continue;
      const auto [smaller, larger] = std::minmax(cuts_[cluster].rank, cuts_[other].rank);
      const double value = score(cut.rank, larger, smaller);
      if (value < HUGE_VAL) offers.emplace(value, cluster, other);
    }
  };
  for (int cluster : roots()) make_offers(cluster);
  while (!offers.empty()) {
    const auto [value, a, b] = offers.top();
    offers.pop();
    if (merged_into_[a] == a && merged_into_[b] == b) make_offers(*merge(a, b, settled));
  }
}

// An empty group passes its links on to a neighbour.
void Clusters::link(const Grouping& grouping, std::vector<int> node_of_group) {
  for (const bool forward : {true, false}) {
    for (std::size_t i = 0; i < grouping.links.size(); ++i) {
      const Link& link = grouping.links[forward ? i : grouping.links.size() - 1 - i];
      int& first = node_of_group[link.u];
      int& second = node_of_group[link.v];
      if (first < 0 || second < 0) first = second = std::max(first, second);
    }
  }
  for (const Link& link : grouping.links) {
    const int first = node_of_group[link.u];
    const int second = node_of_group[link.v];
    if (first == second || first < 0 || second < 0) continue;
    neighbours_[first].push_back(second);
    neighbours_[second].push_back(first);
  }
}

std::optional<Clusters> Clusters::of(const Network& network, CutFinder& finder,
                                     const Grouping& grouping, const Checkpoint& checkpoint) {
  Clusters clusters(network, finder);
  std::vector<int> latest(grouping.groups, -1);
  for (int vertex = 0; vertex < network.summed(); ++vertex) {
    int& node = latest[grouping.group_of[vertex]];
    const std::optional<int> merged = node < 0 ? vertex : clusters.merge(node, vertex, true);
    if (!merged) return std::nullopt;
    node = *merged;
  }
  clusters.link(grouping, std::move(latest));
  // Only small clusters absorb, or one could eat its way through a narrow circuit.
  const int widest = std::max(4, std::ranges::max_element(clusters.cuts_, {}, &Cut::rank)->rank);
  const auto score = [&](int rank, int larger, int) {
    return rank <= std::min(larger, widest) ? rank - larger : HUGE_VAL;
  };
  clusters.merge_by(score, true, checkpoint);
  return clusters;
}

std::optional<Merges> Clusters::merged_greedily(Random& random,
                                                const Checkpoint& checkpoint) const {
  Clusters all = *this;
  // A narrow union is good, and more so if it takes the place of wide tables.
  const auto score = [&](int rank, int larger, int smaller) {
    return rank - 0.7 * larger - 0.2 * smaller + 0.5 * random.uniform();
  };
  all.merge_by(score, false, checkpoint);
  const Order rest = all.roots();
  std::optional<int> stem = rest[0];
  for (std::size_t i = 1; stem && i < rest.size(); ++i) stem = all.merge(*stem, rest[i], false);
  return stem ? std::optional(all.merges_) : std::nullopt;
}

Merges Clusters::merged_along(const Order& order) const {
  std::vector<double> places(cuts_.size());
  std::vector<int> sizes(cuts_.size());
  for (int place = 0; place < network_->summed(); ++place) {
    places[cluster_of(order[place])] += place;
    ++sizes[cluster_of(order[place])];
  }
  Order rest = roots();
  std::ranges::stable_sort(rest, {}, [&](int cluster) { return places[cluster] / sizes[cluster]; });
  Merges merges = merges_;
  int stem = rest[0];
  for (int cluster : std::span(rest).subspan(1)) {
    merges.push_back({{stem, cluster}});
    stem = network_->summed() + int(merges.size()) - 1;
  }
  return merges;
}

}  // namespace feynbench
