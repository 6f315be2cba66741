// Cut-ranks in a tree, from a few representatives of each side.
#pragma once

#include <array>
#include <span>

#include "order/graph.hpp"

namespace feynbench {

// The search gives up on a cut wider than this.
constexpr int kWidestCut = 62;

// A dense graph with more vertices is kept as lists, in which cuts are slow to find.
constexpr std::size_t kLargestDense = 12000;

using Representatives = std::span<const int>;

// The rows of `inside` are a basis of the rows of the cut matrix A[U, V \ U], and the columns of
// `outside` a basis of its columns. Any rank between parts of the two sides needs only these.
struct Cut {
  int rank = 0;
  std::array<int, kWidestCut> inside, outside;

  // Most cuts are narrow, so this is far less than a whole copy.
  void copy_from(const Cut& other) {
    rank = other.rank;
    std::copy_n(other.inside.begin(), rank, inside.begin());
    std::copy_n(other.outside.begin(), rank, outside.begin());
  }

  Representatives rows() const { return {inside.data(), std::size_t(rank)}; }
  Representatives columns() const { return {outside.data(), std::size_t(rank)}; }
};

class CutFinder {
 public:
  explicit CutFinder(const Graph& graph);

  Cut cut_of_vertex(int vertex) const;

  // The cut between the rows and the columns, each given in two parts. It is the fast way, for when
  // the other side's representatives are known. These two return false for a cut that is too wide.
  bool between(Representatives rows, Representatives more_rows, Representatives columns,
               Representatives more_columns, Cut& cut);

  // The cut between the rows and all vertices for which `is_outside` holds.
  template <class IsOutside>
  bool towards(Representatives rows, Representatives more_rows, IsOutside is_outside, Cut& cut) {
    collect_columns(rows, more_rows, is_outside);
    return eliminate_collected(rows, more_rows, cut);
  }

  // Those vertices of the other side whose deletion lowers the rank of the independent `rows`.
  template <class IsOutside>
  Order essential_columns(Representatives rows, IsOutside is_outside) {
    collect_columns(rows, {}, is_outside);
    return essential_collected(rows);
  }

  // The nominal seconds that it has worked.
  double spent() const { return 1e-9 * double(work_); }

 private:
  std::span<const int> neighbours(int vertex) const {
    return std::span(neighbours_).subspan(starts_[vertex], degrees_[vertex]);
  }

  template <class IsOutside>
  void collect_columns(Representatives rows, Representatives more_rows, IsOutside is_outside) {
    columns_.clear();
    if (!dense_.empty()) {
      unite_rows(rows, more_rows);
      for (std::size_t w = 0; w < words_; ++w) {
        for_each_bit(outside_[w],
                     [&](int b) { outside_[w] ^= Word(!is_outside(int(w) * 64 + b)) << b; });
      }
      return;
    }
    for (Representatives part : {rows, more_rows}) {
      for (int row : part) {
        work_ += 10 + 6 * degrees_[row];
        for (int vertex : neighbours(row)) {
          if (column_of_[vertex] >= 0 || !is_outside(vertex)) continue;
          column_of_[vertex] = int(columns_.size());
          columns_.push_back(vertex);
        }
      }
    }
  }

  void unite_rows(Representatives rows, Representatives more_rows);
  std::size_t words_of_row() const { return dense_.empty() ? columns_.size() / 64 + 1 : words_; }
  int vertex_at(int column) const { return dense_.empty() ? columns_[column] : column; }
  bool eliminate_collected(Representatives rows, Representatives more_rows, Cut& cut);
  Order essential_collected(Representatives rows);
  template <class Mask>
  bool between_with(std::vector<Mask>& masks, std::array<Representatives, 2> rows,
                    std::array<Representatives, 2> columns, Cut& cut);

  const Graph* graph_;
  // A dense graph is a matrix of bits, with words_ words in a row.
  std::vector<Word> dense_;
  std::size_t words_;
  // A sparse one has the lists of neighbours, each padded to a multiple of four with a vertex that
  // does not exist.
  std::vector<int> neighbours_;
  std::vector<int> starts_, degrees_;

  // Scratch space. Between calls, no vertex has a mask or a column.
  std::vector<Word> narrow_masks_;
  std::vector<unsigned __int128> wide_masks_;
  std::vector<int> column_of_;
  std::vector<int> columns_;
  std::vector<Word> outside_;  // In a dense graph, the columns as a set.
  std::vector<Word> matrix_;
  std::vector<int> pivots_;
  long work_ = 0;
};

}  // namespace feynbench
