// For the tests: random polynomials, and what brute force says about them.
#pragma once

#include <set>

#include "common/random.hpp"
#include "diagram/diagram.hpp"
#include "testing/test.hpp"

namespace feynbench::diagram {

inline Guard guard_of(std::size_t memory_bytes = 1 << 30) {
  return Guard(memory_bytes, [](double) {});
}

// A polynomial with `size` variables and `products` products of `degree` variables each.
inline Polynomial random_polynomial(Random& random, Index modulus, int size, int products,
                                    std::size_t degree) {
  Polynomial polynomial{modulus, {}, {}};
  for (int i = 0; i < size; ++i) polynomial.linear.push_back(random.below(modulus));
  for (int i = 0; i < products; ++i) {
    std::set<Index> variables;
    while (variables.size() < degree) variables.insert(random.below(size));
    polynomial.products.emplace_back(variables.begin(), variables.end());
  }
  return polynomial;
}

// f(x), where bit i of `x` is x_i.
inline Index value_at(const Polynomial& polynomial, Word x) {
  Index sum = 0;
  for_each_bit(x, [&](int variable) { sum += polynomial.linear[variable]; });
  for (const auto& product : polynomial.products) {
    Word mask = 0;
    for (const Index variable : product) mask |= bit(variable);
    if ((x & mask) == mask) sum += polynomial.modulus / 2;
  }
  return sum % polynomial.modulus;
}

// Checks that every path ends at the polynomial's value, and that no level lists a subfunction
// twice.
inline void check_is_the_diagram_of(const Diagram& diagram, const Polynomial& polynomial) {
  const int size = int(polynomial.linear.size());
  for (Word x = 0; x < bit(size); ++x) {
    Index entry = 0;
    for (int level = 0; level < size; ++level) {
      const Children children = diagram.levels.at(level).at(entry);
      entry = (x & bit(level)) ? children.high : children.low;
    }
    CHECK_EQUAL(diagram.terminals.at(entry), value_at(polynomial, x));
  }
  for (int level = 0; level <= size; ++level) {
    std::set<std::vector<Index>> subfunctions;
    for (Word before = 0; before < bit(level); ++before) {
      std::vector<Index> values;
      for (Word after = 0; after < bit(size - level); ++after) {
        values.push_back(value_at(polynomial, before | after << level));
      }
      subfunctions.insert(values);
    }
    CHECK_EQUAL(diagram.entries(level), subfunctions.size());
  }
}

}  // namespace feynbench::diagram
