// Gaussian elimination over GF(2), for short vectors and for sparse rows.
#pragma once

#include <array>
#include <span>

#include "common/vertex_set.hpp"

namespace feynbench {

// A space of words. Each basis vector has a pivot, its highest bit, that no other one has.
struct Subspace {
  Word pivots = 0;
  std::array<Word, 64> basis{};

  int dimension() const { return std::popcount(pivots); }
  Word remainder(Word vector) const { return vector ^ image(basis.data(), vector & pivots); }

  // Returns whether the space has grown.
  bool add(Word vector) {
    vector = remainder(vector);
    if (!vector) return false;
    const int pivot = highest_bit(vector);
    for_each_bit(pivots, [&](int p) { basis[p] ^= basis[p] >> pivot & 1 ? vector : 0; });
    basis[pivot] = vector;
    pivots |= bit(pivot);
    return true;
  }

  // Adds single bits of `bits`, the lowest first, until the dimension is `target`.
  void fill(Word bits, int target) {
    for (; bits && dimension() < target; bits &= bits - 1) add(bit(lowest_bit(bits)));
  }
};

// Elimination that remembers how it made each basis vector. A vector comes with a tag, and a sum
// of vectors has the sum of their tags.
struct TaggedBasis {
  struct Row {
    Word vector;
    Word tag;
  };

  Word pivots = 0;
  std::array<Row, 64> rows;  // By the highest bit of the vector.

  // Adds basis rows to `row` until its vector is zero or has a new highest bit.
  Row reduced(Row row) const {
    while (row.vector && (pivots >> highest_bit(row.vector) & 1)) {
      const Row& known = rows[highest_bit(row.vector)];
      row = {row.vector ^ known.vector, row.tag ^ known.tag};
    }
    return row;
  }

  // Keeps the reduced row if its vector is not zero, and returns it.
  Row add(Row row) {
    row = reduced(row);
    if (row.vector) {
      rows[highest_bit(row.vector)] = row;
      pivots |= bit(highest_bit(row.vector));
    }
    return row;
  }
};

// For independent `vectors` that span the single bits of a set, entry b tells which of them add
// up to bit b: the inverse matrix.
inline std::array<Word, 64> inverse_of(std::span<const Word> vectors) {
  TaggedBasis basis;
  for (std::size_t i = 0; i < vectors.size(); ++i) basis.add({vectors[i], bit(int(i))});
  std::array<Word, 64> inverse{};
  for_each_bit(basis.pivots, [&](int b) {
    inverse[b] = basis.rows[b].tag ^ image(inverse.data(), basis.rows[b].vector ^ bit(b));
  });
  return inverse;
}

// The rows of a cut matrix are kept with distinct last entries. As the cut advances, a row then
// vanishes exactly when the cut passes its last entry, and entries already passed are ignored.
//
// Adds to `row` the rows that `ending_at(column)` points to, until it ends in a column that has
// none. Returns that column, or −1 if nothing is left from column `begin` on.
template <class EndingAt>
int reduce_row(VertexSet& row, int begin, EndingAt ending_at) {
  while (!row.empty() && row.last() >= begin) {
    const VertexSet* known = ending_at(row.last());
    if (!known) return row.last();
    row ^= *known;
  }
  return -1;
}

}  // namespace feynbench
