// How the size of a table strays from what unrelated phases would give.
//
// A step with the weight w multiplies a table's energy, the sum of its squares, by 1 + |w|² on
// average. Rounding errors have unrelated phases, so they grow at least at that rate. A table that
// falls behind has cancelled, and lost as many bits. One that runs ahead has a structure that its
// errors may share, and that may hide a fall.
#pragma once

#include <algorithm>
#include <cmath>

namespace feynbench {

// What a kernel has seen of some entries.
struct Size {
  double largest = 0;  // Of the real and imaginary parts.
  double energy = 0;

  void operator+=(const Size& other) {
    largest = std::max(largest, other.largest);
    energy += other.energy;
  }
};

struct Drift {
  double log2_energy = 0;  // What is expected of the entries as they lie in memory.
  // In bits of the entries: where the table stands now, and the most that it has moved either way.
  double below_peak = 0, above_trough = 0;
  double fall = 0, rise = 0;

  void observe(const Size& size) {
    if (size.largest == 0) return;
    // Squares in single precision can leave its range. The grid keeps out the order of the threads.
    const bool in_range =
        std::isfinite(size.energy) && size.energy > size.largest * size.largest / 4;
    const double exact = in_range ? std::log2(size.energy) : 2 * std::log2(size.largest);
    const double found = double(long(exact * 64)) / 64;
    const double change = (found - log2_energy) / 2;
    log2_energy = found;
    below_peak = std::max(0.0, below_peak - change);
    above_trough = std::max(0.0, above_trough + change);
    fall = std::max(fall, below_peak);
    rise = std::max(rise, above_trough);
  }

  // Takes in a branch of 2^branch_bits entries, by a product with 2^column_bits columns.
  void join(const Drift& branch, int branch_bits, int column_bits) {
    log2_energy += branch.log2_energy - branch_bits + column_bits;
    below_peak = std::max(below_peak, branch.below_peak);
    above_trough = std::max(above_trough, branch.above_trough);
    fall = std::max(fall, branch.fall);
    rise = std::max(rise, branch.rise);
  }
};

}  // namespace feynbench
