#include "rank/plan/index_starts.hpp"

#include <queue>

namespace feynbench {
namespace {

Pairings stem_along(const Order& tensors) {
  const int leaves = int(tensors.size());
  Pairings pairings;
  for (int i = 1; i < leaves; ++i)
    pairings.push_back({i == 1 ? tensors[0] : leaves + i - 2, tensors[i]});
  return pairings;
}

}  // namespace

Pairings greedy_pairings(const IndexNetwork& network, Random& random) {
  constexpr std::size_t kMostHoldersTried = 8;
  std::vector<Order> sets;
  std::vector<Order> holders(network.variables.size());
  std::vector<bool> is_output(network.variables.size());
  for (int index : network.outputs) is_output[index] = true;
  for (const IndexNetwork::Tensor& tensor : network.tensors) {
    for (int index : tensor.indices) holders[index].push_back(int(sets.size()));
    std::ranges::sort(sets.emplace_back(tensor.indices));
  }
  Order product;
  const auto multiply = [&](int a, int b) {
    product.clear();
    std::ranges::set_union(sets[a], sets[b], std::back_inserter(product));
    std::erase_if(product, [&](int index) {
      const Order& of = holders[index];
      return !is_output[index] && of.size() == 2 && std::minmax(of[0], of[1]) == std::minmax(a, b);
    });
  };
  using Offer = std::tuple<double, int, int>;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  const double of_larger = 0.3 + 0.7 * random.uniform();
  const double of_smaller = 0.4 * random.uniform();
  const auto make_offers = [&](int node) {
    for (int index : sets[node]) {
      for (std::size_t i = 0; i < std::min(holders[index].size(), kMostHoldersTried); ++i) {
        const int other = holders[index][i];
        if (other >= node) continue;
        multiply(node, other);
        const auto [smaller, larger] = std::minmax({sets[node].size(), sets[other].size()});
        const double score = double(product.size()) - of_larger * larger - of_smaller * smaller;
        offers.emplace(score + random.uniform(), node, other);
      }
    }
  };
  Pairings pairings;
  std::vector<bool> is_used(2 * sets.size());
  const auto merge = [&](int a, int b) {
    multiply(a, b);
    for (int part : {a, b}) {
      is_used[part] = true;
      for (int index : std::exchange(sets[part], {})) std::erase(holders[index], part);
    }
    for (int index : product) holders[index].push_back(int(sets.size()));
    sets.push_back(product);
    pairings.push_back({a, b});
    return int(sets.size()) - 1;
  };
  for (int node = 0; node < int(sets.size()); ++node) make_offers(node);
  while (!offers.empty()) {
    const auto [score, a, b] = offers.top();
    offers.pop();
    if (!is_used[a] && !is_used[b]) make_offers(merge(a, b));
  }
  int stem = -1;
  for (int node = 0, count = int(sets.size()); node < count; ++node) {
    if (!is_used[node]) stem = stem < 0 ? node : merge(stem, node);
  }
  return pairings;
}

Pairings pairings_in_gate_order(const IndexNetwork& network) {
  return stem_along(identity_order(network.tensors.size()));
}

Pairings pairings_across(const IndexNetwork& network, const Geometry& geometry,
                         const Coordinates& plane, double angle) {
  const std::vector<double> places = project(plane, angle);
  std::vector<double> keys;
  for (const IndexNetwork::Tensor& tensor : network.tensors) {
    double sum = 0;
    for (int index : tensor.indices) sum += places[geometry.sites[network.variables[index]].first];
    keys.push_back(tensor.indices.empty() ? 0 : sum / double(tensor.indices.size()));
  }
  return stem_along(sorted_by(keys));
}

}  // namespace feynbench
