#include "rank/plan/index_network.hpp"

#include <numeric>
#include <span>

namespace feynbench {
namespace {

// Tensors whose `indices` are still variables, in ascending order.
class Simplifier {
 public:
  using Tensor = IndexNetwork::Tensor;

  Simplifier(const Geometry& geometry, const GraphSum& sum)
      : holders_(sum.graph.size()), is_open_(sum.graph.size()) {
    for (const OpenVertex& open : sum.open) is_open_[open.vertex] = true;
    // A run of gates on the same qubits is one tensor, up to its last gate on several of them.
    std::vector<int> last_coupling(geometry.num_blocks, -1),
        tensor_of_block(geometry.num_blocks, -1);
    for (const GateEdge& edge : geometry.edges) {
      if (edge.couples) last_coupling[edge.block] = edge.gate;
    }
    int gate = -1;
    int tensor = -1;
    for (const GateEdge& edge : geometry.edges) {
      if (std::exchange(gate, edge.gate) != edge.gate) {
        int& of_block = tensor_of_block[edge.block];
        if (of_block < 0 || gate > last_coupling[edge.block]) {
          of_block = int(tensors_.size());
          tensors_.emplace_back();
        }
        tensor = of_block;
      }
      Order& variables = tensors_[tensor].variables;
      for (int variable : {edge.u, edge.v}) {
        const bool is_pinned = sum.weights[variable].zero() && !is_open_[variable];
        if (is_pinned || (!holders_[variable].empty() && holders_[variable].back() == tensor))
          continue;
        variables.push_back(variable);
        holders_[variable].push_back(tensor);
      }
    }
    for (Tensor& tensor : tensors_) {
      std::ranges::sort(tensor.variables);
      for (int variable : tensor.variables) {
        if (is_shared(variable, 1)) tensor.indices.push_back(variable);
      }
    }
  }

  IndexNetwork simplified(const GraphSum& sum) {
    for (bool has_merged = true; has_merged;) {
      has_merged = false;
      for (int tensor = 0; tensor < int(tensors_.size()); ++tensor) {
        while (absorb_a_neighbour(tensor)) has_merged = true;
      }
    }
    IndexNetwork network;
    std::vector<int> index_of(holders_.size(), -1);
    for (Tensor& tensor : tensors_) {
      if (tensor.variables.empty()) continue;
      for (int& index : tensor.indices) {
        if (index_of[index] < 0) {
          index_of[index] = int(network.variables.size());
          network.variables.push_back(index);
        }
        index = index_of[index];
      }
      network.tensors.push_back(std::move(tensor));
    }
    for (const OpenVertex& open : sum.open) {
      if (index_of[open.vertex] >= 0) network.outputs.push_back(index_of[open.vertex]);
    }
    return network;
  }

 private:
  bool is_shared(int variable, int known_holders) const {
    return int(holders_[variable].size()) + is_open_[variable] > known_holders;
  }

  const Order& indices_of_product(int a, int b) {
    product_.clear();
    const Order& first = tensors_[a].indices;
    const Order& second = tensors_[b].indices;
    std::ranges::set_union(first, second, std::back_inserter(product_));
    std::erase_if(product_, [&](int variable) {
      return !is_shared(variable, 2) && std::ranges::binary_search(first, variable) &&
             std::ranges::binary_search(second, variable);
    });
    return product_;
  }

  bool absorb_a_neighbour(int tensor) {
    constexpr std::size_t kMostHoldersTried = 16;
    for (int variable : tensors_[tensor].indices) {
      const Order& holders = holders_[variable];
      for (int other : std::span(holders).first(std::min(holders.size(), kMostHoldersTried))) {
        const std::size_t larger =
            std::max(tensors_[tensor].indices.size(), tensors_[other].indices.size());
        if (other == tensor || indices_of_product(tensor, other).size() > larger) continue;
        merge(tensor, other);
        return true;
      }
    }
    return false;
  }

  // `product_` holds the indices of the two.
  void merge(int kept, int gone) {
    Tensor other = std::exchange(tensors_[gone], {});
    Tensor& tensor = tensors_[kept];
    for (int variable : other.indices) {
      std::erase(holders_[variable], gone);
      if (!std::ranges::count(holders_[variable], kept)) holders_[variable].push_back(kept);
    }
    tensor.indices = product_;
    if (other.variables.size() > tensor.variables.size())
      std::swap(other.variables, tensor.variables);
    tensor.variables.insert(tensor.variables.end(), other.variables.begin(), other.variables.end());
  }

  std::vector<Tensor> tensors_;
  std::vector<Order> holders_;  // The tensors of each variable.
  std::vector<bool> is_open_;
  Order product_;
};

}  // namespace

std::vector<int> table_ranks(const IndexNetwork& network, const Pairings& pairings,
                             const Order& sliced) {
  std::vector<int> holders(network.variables.size());
  for (int index : network.outputs) ++holders[index];
  std::vector<Order> lists;  // An index stands once for each tensor of the node that holds it.
  std::vector<int> ranks;
  for (const IndexNetwork::Tensor& tensor : network.tensors) {
    Order& list = lists.emplace_back(tensor.indices);
    std::erase_if(list, [&](int index) { return std::ranges::count(sliced, index); });
    std::ranges::sort(list);
    for (int index : list) ++holders[index];
    ranks.push_back(int(list.size()));
  }
  for (const auto [left, right] : pairings) {
    Order both, open;
    std::ranges::merge(std::exchange(lists[left], {}), std::exchange(lists[right], {}),
                       std::back_inserter(both));
    int rank = 0;
    for (auto first = both.begin(); first != both.end();) {
      const auto last = std::upper_bound(first, both.end(), *first);
      if (last - first < holders[*first]) {
        open.insert(open.end(), first, last);
        ++rank;
      }
      first = last;
    }
    lists.push_back(std::move(open));
    ranks.push_back(rank);
  }
  return ranks;
}

std::optional<IndexNetwork> index_network(const Geometry& geometry, const GraphSum& unreduced) {
  if (!geometry.has_edges) return std::nullopt;
  return Simplifier(geometry, unreduced).simplified(unreduced);
}

Tree tree_of_variables(const IndexNetwork& network, const Pairings& pairings, const Order& sliced,
                       const Order& variables) {
  // So few steps on the stem cost less than a product.
  constexpr std::size_t kMostStepsInline = 3;
  const std::vector<int> ranks = table_ranks(network, pairings, sliced);
  std::vector<int> place(variables.back() + 1, -1);
  for (std::size_t i = 0; i < variables.size(); ++i) place[variables[i]] = int(i);
  const auto take = [&](int variable) {
    return variable < int(place.size()) ? std::exchange(place[variable], -1) : -1;
  };
  for (int index : sliced) take(network.variables[index]);

  // The stem comes before its branch, so a variable's first visit is in the larger table.
  Tree tree;
  std::vector<std::size_t> branch_starts;
  const int leaves = int(network.tensors.size());
  for (std::vector<int> waiting{int(ranks.size()) - 1}; !waiting.empty();) {
    const int node = waiting.back();
    waiting.pop_back();
    if (node == kOpenBranch) {
      branch_starts.push_back(tree.size());
    } else if (node == kCloseBranch) {
      if (tree.size() - branch_starts.back() > kMostStepsInline) {
        tree.insert(tree.begin() + long(branch_starts.back()), kOpenBranch);
        tree.push_back(kCloseBranch);
      }
      branch_starts.pop_back();
    } else if (node < leaves) {
      for (int variable : network.tensors[node].variables) {
        if (const int vertex = take(variable); vertex >= 0) tree.push_back(vertex);
      }
    } else {
      auto [stem, branch] = pairings[node - leaves];
      if (ranks[stem] < ranks[branch]) std::swap(stem, branch);
      waiting.insert(waiting.end(), {kCloseBranch, branch, kOpenBranch, stem});
    }
  }
  Tree in_no_tensor;
  std::ranges::copy_if(place, std::back_inserter(in_no_tensor), [](int at) { return at >= 0; });
  tree.insert(tree.begin(), in_no_tensor.begin(), in_no_tensor.end());
  return tree;
}

}  // namespace feynbench
