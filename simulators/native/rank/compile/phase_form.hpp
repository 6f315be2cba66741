// The phases that Clifford operations leave: i^q(x), with q a quadratic form modulo 4.
#pragma once

#include <array>
#include <span>

#include "common/bits.hpp"

namespace feynbench {

// q(x ⊕ y) = q(x) + q(y) + 2·B(x, y), for a symmetric B over GF(2) with B(x, x) = q(x) mod 2.
struct PhaseForm {
  std::array<Word, 64> rows{};            // Of B.
  std::array<unsigned char, 64> units{};  // q at each single bit.
  Word variables = 0;                     // The bits on which q depends.

  bool trivial() const { return variables == 0; }
  Word row_of(Word x) const { return image(rows.data(), x & variables); }

  unsigned value_of(Word x) const {
    unsigned value = 0;
    for_each_bit(x & variables,
                 [&](int b) { value += units[b] + 2 * parity(rows[b] & x & low_bits(b)); });
    return value % 4;
  }

  // Whether every phase is ±1.
  bool real() const {
    Word odd = 0;
    for_each_bit(variables, [&](int b) { odd |= units[b] & 1; });
    return !odd;
  }

  void set_unit(int b, unsigned value) {
    units[b] = static_cast<unsigned char>(value % 4);
    rows[b] |= Word(value & 1) << b;
    if (units[b]) variables |= bit(b);
  }

  // Adds 2·x_a·x_b.
  void set_pair(int a, int b) {
    rows[a] |= bit(b);
    rows[b] |= bit(a);
    variables |= bit(a) | bit(b);
  }

  // The form y ↦ q(Σ_b y_b · vectors[b]), over the `bits` of y.
  PhaseForm pulled_back(const Word* vectors, Word bits) const {
    PhaseForm result;
    if (trivial()) return result;
    for_each_bit(bits, [&](int b) {
      const Word row = row_of(vectors[b]);
      result.set_unit(b, value_of(vectors[b]));
      for_each_bit(row ? bits & low_bits(b) : 0, [&](int earlier) {
        if (parity(row & vectors[earlier])) result.set_pair(earlier, b);
      });
    });
    return result;
  }
};

// A point x, with what it takes to move on from it in constant time.
struct PhasePoint {
  Word x = 0;
  Word row = 0;        // B(x, ·).
  unsigned value = 0;  // q(x), up to a multiple of 4.

  static PhasePoint at(const PhaseForm& form, Word x) {
    return {x, form.row_of(x), form.value_of(x)};
  }

  [[gnu::always_inline]] void move_by(const PhasePoint& step) {
    value += step.value + 2 * unsigned(__builtin_parityll(row & step.x));
    row ^= step.row;
    x ^= step.x;
  }
};

}  // namespace feynbench
