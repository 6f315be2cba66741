#include "rank/plan/cuts.hpp"

#include <numeric>

namespace feynbench {
namespace {

int lowest_of(Word mask) { return lowest_bit(mask); }

int lowest_of(unsigned __int128 mask) {
  return Word(mask) ? lowest_bit(Word(mask)) : 64 + lowest_bit(Word(mask >> 64));
}

}  // namespace

CutFinder::CutFinder(const Graph& graph)
    : graph_(&graph),
      words_(graph.size() / 64 + 1),
      narrow_masks_(graph.size() + 1),
      wide_masks_(graph.size() + 1),
      column_of_(graph.size(), -1) {
  constexpr double kDenseDegree = 48;
  for (const VertexSet& of_vertex : graph) degrees_.push_back(of_vertex.size());
  work_ = std::reduce(degrees_.begin(), degrees_.end(), 0L);
  if (graph.size() <= kLargestDense && double(work_) > kDenseDegree * double(graph.size())) {
    dense_.resize(graph.size() * words_);
    for (std::size_t v = 0; v < graph.size(); ++v) {
      graph[v].for_each([&](int u) { dense_[v * words_ + u / 64] |= bit(u % 64); });
    }
    return;
  }
  for (const VertexSet& of_vertex : graph) {
    starts_.push_back(int(neighbours_.size()));
    of_vertex.for_each([&](int vertex) { neighbours_.push_back(vertex); });
    while (neighbours_.size() % 4) neighbours_.push_back(int(graph.size()));
  }
  starts_.push_back(int(neighbours_.size()));
}

Cut CutFinder::cut_of_vertex(int vertex) const {
  Cut cut;
  cut.rank = degrees_[vertex] > 0;
  cut.inside[0] = vertex;
  cut.outside[0] = cut.rank ? (*graph_)[vertex].first() : 0;
  return cut;
}

void CutFinder::unite_rows(Representatives rows, Representatives more_rows) {
  outside_.assign(words_, 0);
  for (Representatives part : {rows, more_rows}) {
    for (int row : part) {
      for (std::size_t w = 0; w < words_; ++w) outside_[w] |= dense_[row * words_ + w];
    }
  }
  for (Word word : outside_) work_ += 2 * std::popcount(word) + long(rows.size());
}

bool CutFinder::between(Representatives rows, Representatives more_rows, Representatives columns,
                        Representatives more_columns, Cut& cut) {
  if (columns.size() + more_columns.size() <= 64) {
    return between_with(narrow_masks_, {rows, more_rows}, {columns, more_columns}, cut);
  }
  return between_with(wide_masks_, {rows, more_rows}, {columns, more_columns}, cut);
}

template <class Mask>
bool CutFinder::between_with(std::vector<Mask>& mask_storage, std::array<Representatives, 2> rows,
                             std::array<Representatives, 2> columns, Cut& cut) {
  constexpr int kLookupsPerTest = 8;
  Mask* masks = mask_storage.data();
  int listed[2 * kWidestCut];
  int count = 0;
  for (Representatives part : columns) {
    for (int vertex : part) {
      masks[vertex] = Mask{1} << count;
      listed[count++] = vertex;
    }
  }
  long work = 20 + count;
  Mask basis[8 * sizeof(Mask)];
  Mask pivots = 0;
  int rank = 0;
  for (Representatives part : rows) {
    for (int vertex : part) {
      Mask row = 0;
      if (!dense_.empty()) {
        const Word* bits = &dense_[vertex * words_];
        for (int c = 0; c < count; ++c)
          row |= Mask(bits[listed[c] / 64] >> listed[c] % 64 & 1) << c;
      } else if (degrees_[vertex] <= kLookupsPerTest * count) {
        const int* end = neighbours_.data() + starts_[vertex + 1];
        for (const int* at = neighbours_.data() + starts_[vertex]; at != end; at += 4) {
          row ^= masks[at[0]] ^ masks[at[1]] ^ masks[at[2]] ^ masks[at[3]];
        }
      } else {
        for (int c = 0; c < count; ++c) row |= Mask((*graph_)[vertex].contains(listed[c])) << c;
      }
      work +=
          6 + (dense_.empty() ? std::min(degrees_[vertex], kLookupsPerTest * count) / 2 : count);
      while (const Mask known = row & pivots) row ^= basis[lowest_of(known)];
      if (!row || rank++ >= kWidestCut) continue;
      const int pivot = lowest_of(row);
      basis[pivot] = row;
      pivots |= Mask{1} << pivot;
      cut.inside[rank - 1] = vertex;
      cut.outside[rank - 1] = listed[pivot];
    }
  }
  for (int c = 0; c < count; ++c) masks[listed[c]] = 0;
  work_ += work;
  cut.rank = rank;
  return rank <= kWidestCut;
}

// Leaves the basis in matrix_, where no row has an earlier row's pivot.
bool CutFinder::eliminate_collected(Representatives rows, Representatives more_rows, Cut& cut) {
  const std::size_t words = words_of_row();
  matrix_.assign((rows.size() + more_rows.size()) * words, 0);
  pivots_.clear();
  for (Representatives part : {rows, more_rows}) {
    for (int vertex : part) {
      Word* row = &matrix_[pivots_.size() * words];
      if (dense_.empty()) {
        for (int neighbour : neighbours(vertex)) {
          const int column = column_of_[neighbour];
          if (column >= 0) row[column / 64] |= bit(column % 64);
        }
      } else {
        for (std::size_t w = 0; w < words; ++w) row[w] = dense_[vertex * words + w] & outside_[w];
      }
      for (std::size_t i = 0; i < pivots_.size(); ++i) {
        if (!(row[pivots_[i] / 64] >> pivots_[i] % 64 & 1)) continue;
        for (std::size_t w = 0; w < words; ++w) row[w] ^= matrix_[i * words + w];
      }
      work_ += long(pivots_.size() * words);
      const Word* first = std::find_if(row, row + words, [](Word word) { return word != 0; });
      if (first == row + words) continue;
      pivots_.push_back(int(first - row) * 64 + lowest_bit(*first));
      if (pivots_.size() > kWidestCut) continue;
      cut.inside[pivots_.size() - 1] = vertex;
      cut.outside[pivots_.size() - 1] = int(vertex_at(pivots_.back()));
    }
  }
  for (int vertex : columns_) column_of_[vertex] = -1;
  cut.rank = int(pivots_.size());
  return cut.rank <= kWidestCut;
}

// A column is essential when it is alone in a row of the reduced echelon form.
Order CutFinder::essential_collected(Representatives rows) {
  Cut cut;
  eliminate_collected(rows, {}, cut);
  const std::size_t words = words_of_row();
  Order essential;
  for (std::size_t i = pivots_.size(); i-- > 0;) {
    Word* row = &matrix_[i * words];
    for (std::size_t later = i + 1; later < pivots_.size(); ++later) {
      if (!(row[pivots_[later] / 64] >> pivots_[later] % 64 & 1)) continue;
      for (std::size_t w = 0; w < words; ++w) row[w] ^= matrix_[later * words + w];
    }
    int entries = 0;
    for (std::size_t w = 0; w < words; ++w) entries += std::popcount(row[w]);
    if (entries == 1) essential.push_back(vertex_at(pivots_[i]));
  }
  return essential;
}

}  // namespace feynbench
