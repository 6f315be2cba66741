#include "order/echelon.hpp"

namespace feynbench {

Echelon::Echelon(const Graph& graph)
    : size_(int(graph.size())),
      words_((size_ + 63) / 64 * 2),
      matrix_(std::size_t(size_ + 1) * words_),
      pivots_(size_, no_pivots()),
      spare_rows_(size_),
      waiting_(words_) {
  for (int v = 0; v < size_; ++v) {
    Word* row = &matrix_[std::size_t(v) * words_];
    row[v / 32] = bit(v % 32 * 2);
    graph[v].for_each([&](int u) { row[u / 32] |= bit(u % 32 * 2 + 1); });
    spare_rows_[v] = v;
    waiting_[v / 32] |= bit(v % 32 * 2);
  }
}

Echelon::Echelon(const Graph& graph, const Order& order) : Echelon(graph) {
  for (int vertex : order) append(vertex);
}

void Echelon::append(int vertex) {
  withhold(vertex);
  std::erase_if(spare_rows_, [&](int row) {
    if (eliminate(row, vertex)) return false;
    add_pivot(vertex, row);
    return true;
  });
}

int Echelon::free_vertex() const {
  int neutral = -1;
  for (int word = 0; word < words_; ++word) {
    if (!waiting_[word]) continue;
    // Two columns have rank 2 exactly when both they and their sum are non-zero.
    Word any = 0, differ = 0;
    for (int row : spare_rows_) {
      const Word bits = matrix_[std::size_t(row) * words_ + word];
      any |= bits;
      differ |= bits ^ bits >> 1;
    }
    if (Word none = waiting_[word] & ~(any | any >> 1)) return word * 32 + lowest_bit(none) / 2;
    const Word one = waiting_[word] & ~(any & any >> 1 & differ);
    if (one && neutral < 0) neutral = word * 32 + lowest_bit(one) / 2;
  }
  return neutral;
}

Order greedy_order(const Graph& graph, const Order& order, int tail) {
  Echelon echelon(induced_subgraph(graph, order));
  for (int i = 1; i <= tail; ++i) echelon.withhold(int(order.size()) - i);
  std::vector<bool> placed(order.size());
  Order result;
  for (int next = 0; result.size() < order.size();) {
    while (placed[next]) ++next;
    const int free = echelon.free_vertex();
    const int chosen = free < 0 ? next : free;
    echelon.append(chosen);
    placed[chosen] = true;
    result.push_back(order[chosen]);
  }
  return result;
}

}  // namespace feynbench
