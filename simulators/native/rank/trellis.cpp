#include "rank/trellis.hpp"

namespace feynbench {

Trellis build_trellis(const Graph& graph, const std::vector<Complex>& weights, const Order& order,
                      const Order& sliced) {
  const auto sliced_neighbours = [&](int vertex, std::size_t count) {
    Word mask = 0;
    for (std::size_t j = 0; j < count; ++j) mask |= Word(graph[vertex].contains(sliced[j])) << j;
    return mask;
  };
  Trellis trellis;
  for (std::size_t j = 0; j < sliced.size(); ++j) {
    trellis.sliced.push_back({weights[sliced[j]], sliced_neighbours(sliced[j], j)});
  }

  // As in cut_ranks, the basis has distinct last entries: a slot dies at its row's last entry.
  Graph rows = induced_subgraph(graph, order);
  std::array<VertexSet, 64> basis;
  std::vector<int> slot_ending_at(order.size(), kNoSlot);
  Word used = 0;
  trellis.steps.reserve(order.size());
  for (int i = 0; i < int(order.size()); ++i) {
    Step step{.weight = weights[order[i]],
              .slice_signs = sliced_neighbours(order[i], sliced.size()),
              .dying = slot_ending_at[i]};
    for_each_bit(used, [&](int slot) { step.signs |= Word(basis[slot].contains(i)) << slot; });
    VertexSet& row = rows[i];
    while (!row.empty() && row.last() > i) {
      int& slot = slot_ending_at[row.last()];
      if (slot == kNoSlot) {
        slot = step.born = lowest_bit(~used);
        used |= bit(slot);
        basis[slot] = std::exchange(row, {});
      } else {
        row ^= basis[slot];
      }
      step.shift |= bit(slot);
    }
    if (step.dying != kNoSlot) used &= ~bit(step.dying);
    trellis.steps.push_back(step);
  }
  return trellis;
}

}  // namespace feynbench
