// A set X of vertices with a basis of the rows of A[X, V \ X]. The basis of a union of disjoint
// sets comes from theirs alone, so its price depends on the ranks and not on the sets' sizes.
#pragma once

#include "common/vertex_set.hpp"

namespace feynbench::widths {

struct Cut {
  std::vector<Word> members;
  std::vector<Word> rows;   // One after another, each as long as `members`.
  std::vector<int> pivots;  // A row has a 1 at its pivot, where all later rows have 0.

  int rank() const { return int(pivots.size()); }

  // Becomes the union of the disjoint `a` and `b`. Returns the work done, in word operations.
  double unite(const Cut& a, const Cut& b) {
    const std::size_t words = a.members.size();
    members.resize(words);
    for (std::size_t w = 0; w < words; ++w) members[w] = a.members[w] | b.members[w];
    rows.resize(a.rows.size() + b.rows.size());
    pivots.clear();
    double work = 0;
    for (const Cut* part : {&a, &b}) {
      for (std::size_t first = 0; first < part->rows.size(); first += words) {
        const Word* row = &part->rows[first];
        // With a constant length the compiler drops the loops for small graphs.
        work += double(words == 1 ? add_row(row, 1) : add_row(row, words));
      }
    }
    rows.resize(pivots.size() * words);
    return work;
  }

 private:
  // Adds `source`, without the members' columns, to the basis unless the basis spans it already.
  // Returns the work done.
  std::size_t add_row(const Word* source, std::size_t words) {
    Word* row = &rows[pivots.size() * words];
    std::size_t row_operations = 2;
    for (std::size_t w = 0; w < words; ++w) row[w] = source[w] & ~members[w];
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      if (!(row[pivots[i] / 64] & bit(pivots[i] % 64))) continue;
      for (std::size_t w = 0; w < words; ++w) row[w] ^= rows[i * words + w];
      ++row_operations;
    }
    const Word* word = std::find_if(row, row + words, [](Word bits) { return bits != 0; });
    if (word != row + words) pivots.push_back(int(word - row) * 64 + lowest_bit(*word));
    return row_operations * (words + 8) + pivots.size();
  }
};

}  // namespace feynbench::widths
