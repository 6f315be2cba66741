// For the tests: a cut-rank by counting, which shares no code with any elimination.
#pragma once

#include <set>

#include "common/bits.hpp"

namespace feynbench::testing {

// The rank of A[side, rest], where row_of(v) is v's neighbours: a space of dimension r has 2^r
// vectors.
int rank_by_counting(Word side, auto row_of) {
  std::set<Word> span{0};
  for_each_bit(side, [&](int vertex) {
    for (const Word vector : std::set(span)) span.insert(vector ^ (row_of(vertex) & ~side));
  });
  return lowest_bit(span.size());
}

}  // namespace feynbench::testing
