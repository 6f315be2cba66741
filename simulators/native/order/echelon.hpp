// The matrix [I | A] in row echelon form along an order of the vertices.
//
// Vertex v owns two columns, its column of I and its column of A. The columns of a set X have
// rank |X| + ρ(X), so a vertex that holds p pivots changes the cut-rank by p − 1. Exchanging two
// neighbours in the order touches only the rows whose pivots they hold.
#pragma once

#include <array>

#include "order/graph.hpp"

namespace feynbench {

class Echelon {
 public:
  // The rows as they stand in [I | A], with no pivot chosen yet.
  explicit Echelon(const Graph& graph);
  Echelon(const Graph& graph, const Order& order);

  // Makes `vertex` the next of the order.
  void append(int vertex);

  // Keeps `vertex` from being offered as free.
  void withhold(int vertex) { waiting_[vertex / 32] &= ~bit(vertex % 32 * 2); }

  // A vertex outside the order whose appending would not raise the cut-rank, or −1. One that
  // lowers it is preferred, and then the lowest number.
  int free_vertex() const;

  int pivot_count(int vertex) const { return pivots_[vertex].count; }

  // A set with bit e for each entry e, at `column_owner`, of the pivot rows of `vertex`.
  unsigned entries(int vertex, int column_owner) const {
    const Pivots& pivots = pivots_[vertex];
    return 1u << entry(pivots.rows[0], column_owner) | 1u << entry(pivots.rows[1], column_owner);
  }

  // Restores the form after `later` has moved in front of its neighbour `earlier`.
  void overtake(int earlier, int later) {
    if (entries(earlier, later) == 1) return;
    const Pivots old = std::exchange(pivots_[earlier], no_pivots());
    for (int i = 0; i < old.count; ++i) {
      add_pivot(eliminate(old.rows[i], later) ? earlier : later, old.rows[i]);
    }
  }

 private:
  struct Pivots {
    std::array<int, 2> rows;  // Unused places name the zero row.
    int count;
  };

  Pivots no_pivots() const { return {{size_, size_}, 0}; }
  void add_pivot(int vertex, int row) { pivots_[vertex].rows[pivots_[vertex].count++] = row; }

  // The two bits of `row` in the columns of `vertex`.
  unsigned entry(int row, unsigned vertex) const {
    return matrix_[std::size_t(row) * words_ + vertex / 32] >> (vertex % 32 * 2) & 3;
  }

  void add_row(int target, int source) {
    Word* __restrict to = &matrix_[std::size_t(target) * words_];
    const Word* __restrict from = &matrix_[std::size_t(source) * words_];
    for (int i = 0, words = words_; i < words; i += 2) {
      to[i] ^= from[i];
      to[i + 1] ^= from[i + 1];
    }
  }

  // Clears the entry of `row` at `vertex` with that vertex's pivot rows, if they span it.
  bool eliminate(int row, int vertex) {
    const unsigned wanted = entry(row, vertex);
    if (!wanted) return true;
    const auto [first, second] = pivots_[vertex].rows;
    const unsigned a = entry(first, vertex), b = entry(second, vertex);
    if (wanted != a && !b) return false;
    if (wanted != b) add_row(row, first);
    if (wanted != a) add_row(row, second);
    return true;
  }

  int size_, words_;
  std::vector<Word> matrix_;  // size_ rows and the zero row.
  std::vector<Pivots> pivots_;
  std::vector<int> spare_rows_;  // Those without a pivot.
  std::vector<Word> waiting_;    // The low bit of the entry of each vertex outside the order.
};

// `order` with every vertex moved forward to where it first costs nothing. By submodularity no
// such move raises a later cut-rank. The last `tail` vertices stay in place.
Order greedy_order(const Graph& graph, const Order& order, int tail);

}  // namespace feynbench
