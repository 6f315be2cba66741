// The circuit as a tensor network: a tensor for each gate, and an index for each variable that
// several gates share.
//
// The indices that leave a set of tensors bound the cut-rank of its variables from above. Counting
// them is some twenty times faster than finding a rank, so a search can go much further here.
#pragma once

#include <optional>

#include "rank/plan/tree.hpp"
#include "rank/sum/graph_sum.hpp"

namespace feynbench {

struct IndexNetwork {
  struct Tensor {
    Order indices;
    Order variables;  // All that its gates touch, in an order of small cut-ranks.
  };

  std::vector<Tensor> tensors;  // In the order of their gates.
  Order variables;              // The variable of each index.
  Order outputs;                // The indices of the open qubits.
};

// The network of a sum that is not reduced yet. Neighbours whose product is no larger than one of
// them are merged. Nothing if the circuit has too many gates.
std::optional<IndexNetwork> index_network(const Geometry& geometry, const GraphSum& unreduced);

// A binary tree over the tensors, in which merge i makes the node after them plus i.
using Pairings = std::vector<std::array<int, 2>>;

// For each node, how many of its indices are not sliced.
std::vector<int> table_ranks(const IndexNetwork& network, const Pairings& pairings,
                             const Order& sliced);

// The same tree over `variables`, by their places in that list. A variable goes to the larger
// table wherever its tensors part, because the other table then needs a change of basis.
Tree tree_of_variables(const IndexNetwork& network, const Pairings& pairings, const Order& sliced,
                       const Order& variables);

}  // namespace feynbench
