// The polynomial of a sum of powers, and its multi-terminal decision diagram.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "diagram/guard.hpp"

namespace feynbench::diagram {

using Index = std::uint32_t;
inline constexpr Index kNoIndex = ~Index{0};

// f(x) = Σ_i linear[i]·x_i + (r/2)·Σ_{p ∈ products} Π_{i ∈ p} x_i modulo r, where r is the modulus.
// Variable i is tested at level i, and each product lists its variables in ascending order.
struct Polynomial {
  Index modulus;
  std::vector<Index> linear;
  std::vector<std::vector<Index>> products;
};

// The positions, in the next level, of a subfunction's restrictions to x_i = 0 and x_i = 1.
struct Children {
  Index low;
  Index high;
};

// A subfunction of level i is what is left of f once x_0, …, x_(i−1) have values. The level has one
// entry for each distinct subfunction, in order of first mention by the level above, so equal
// functions give equal arrays. An entry with low == high is no node of the reduced diagram: it is
// an edge passing through the level.
//
// For f = x_0·x_1 modulo 2, level 0 holds f, and level 1 holds the subfunctions 0 and x_1:
//
//   levels = {{{0, 1}}, {{0, 0}, {0, 1}}}, terminals = {0, 1}
struct Diagram {
  Index modulus;
  std::vector<std::vector<Children>> levels;
  std::vector<Index> terminals;  // The values of f, indexed by the children of the last level.

  std::size_t entries(std::size_t level) const {
    return level < levels.size() ? levels[level].size() : terminals.size();
  }
};

// A natural number, least significant word first.
using Count = std::vector<std::uint64_t>;

// The paper's top-down construction. Every product must have two variables.
Diagram build_by_levels(const Polynomial& polynomial, Guard& guard);

// One diagram for each term, added in a balanced binary tree.
Diagram build_by_synthesis(const Polynomial& polynomial, Guard& guard);

// How many assignments x have f(x) = j, for j = 0, …, r − 1.
std::vector<Count> count_solutions(const Diagram& diagram, Guard& guard);

// The nodes of the reduced diagram at each level, terminals last.
std::vector<std::size_t> nodes_per_level(const Diagram& diagram);

}  // namespace feynbench::diagram
