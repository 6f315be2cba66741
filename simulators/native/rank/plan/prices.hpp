// What steps and joins take, in nominal seconds: those of one typical server core, in double
// precision. They are constants, so that a plan does not depend on the machine.
#pragma once

#include <algorithm>

#include "common/bits.hpp"

namespace feynbench {

// A product whose matrices are this small can run inside a pass.
constexpr int kLargestSmallSide = 6;

constexpr bool is_small_product(int inner, int columns, int batch) {
  return std::max(inner, columns) <= kLargestSmallSide && inner + columns + batch <= 13;
}

constexpr double power_of_two(int exponent) {
  return std::bit_cast<double>(Word(1023 + exponent) << 52);
}

// A table of more bits than this lies in main memory.
constexpr int kCachedBits = 17;

// To compile a step, and a join with its branch.
constexpr double kStepOverhead = 0.2e-6, kJoinOverhead = 15e-6;

constexpr double kCachedStep = 0.2e-9;  // For each entry.

// One vertex, or one rotation, on a table of 2^rank entries.
inline double step_price(int rank) {
  return power_of_two(rank) * (rank > 20 ? 0.28e-9 : rank > kCachedBits ? 0.215e-9 : kCachedStep);
}

// The operating system clears each page of the largest table once. Under a hypervisor that is slow.
inline double memory_price(int width) { return 8e-9 * power_of_two(std::min(width, 900)); }

// The product of a join, without its rotations. The arguments are the bits of i, j, k and g.
inline double product_price(int rows, int inner, int columns, int batch) {
  constexpr double kMultiplication = 0.2e-9;  // Complex, with its addition.
  constexpr double kTileCopy = 3e-9;          // Of one entry.
  constexpr double kVisit = 0.35e-9;          // Of one entry, by a product in a pass.
  constexpr double kTrafficPerBit = 0.2e-9;   // Each bit of j brings the end of a pass nearer.
  const double stem = power_of_two(rows + batch + inner);
  const double result = power_of_two(rows + batch + columns);
  const double common = stem * power_of_two(columns) * kMultiplication +
                        power_of_two(inner + columns + batch) * kTileCopy;
  if (rows < 4 || !is_small_product(inner, columns, batch)) {
    return common + (stem + result) * kTileCopy;
  }
  const bool cached = rows + batch + std::max(inner, columns) <= kCachedBits;
  return common + (stem + result) / 2 * (kVisit + (cached ? 0 : inner * kTrafficPerBit));
}

// A join's price from ranks alone. `reach` is the rank of the branch towards all that lies outside
// of the join. Where it exceeds the columns that a product needs, rotations make up for it.
inline double estimated_join_price(int stem, int branch, int result, int reach) {
  const int twice_columns = branch + result - stem;
  const int columns = std::min(reach, twice_columns / 2);
  const int batch = twice_columns - 2 * columns;
  const int inner = branch - columns - batch;
  const double rotations = 1.5 * std::max(0, 2 * reach - twice_columns);
  return product_price(result - columns - batch, inner, columns, batch) +
         rotations * step_price(std::max(stem, result)) + inner * step_price(branch);
}

}  // namespace feynbench
