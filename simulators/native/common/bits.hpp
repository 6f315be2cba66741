// A machine word as a vector over GF(2).
#pragma once

#include <bit>
#include <cstdint>

namespace feynbench {

using Word = std::uint64_t;

constexpr Word bit(int index) { return Word{1} << index; }
constexpr Word low_bits(int count) { return count < 64 ? bit(count) - 1 : ~Word{0}; }
constexpr int lowest_bit(Word word) { return std::countr_zero(word); }
constexpr int highest_bit(Word word) { return 63 - std::countl_zero(word); }
constexpr bool parity(Word word) { return __builtin_parityll(word); }

template <class Visit>
void for_each_bit(Word word, Visit visit) {
  for (; word; word &= word - 1) visit(lowest_bit(word));
}

// The sum of the columns that `vector` selects: a matrix times a vector.
inline Word image(const Word* columns, Word vector) {
  Word sum = 0;
  for (; vector; vector &= vector - 1) sum ^= columns[lowest_bit(vector)];
  return sum;
}

// The bits of `value`, moved to the places of the bits of `mask`.
inline Word spread(Word value, Word mask) {
  Word result = 0;
  for (; value; value >>= 1) {
    if (value & 1) result |= mask & -mask;
    mask &= mask - 1;
  }
  return result;
}

}  // namespace feynbench
