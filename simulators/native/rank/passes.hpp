// Which steps share a pass, and so one trip through memory.
#pragma once

#include "rank/emitter.hpp"

namespace feynbench {

using Steps = std::span<const Step>;
using Caches = std::span<const Cache>;

// A subspace of addresses. Each basis vector has a pivot, its highest bit, that no other has.
struct Subspace {
  Word pivots = 0;
  std::array<Word, 64> basis{};

  int dimension() const { return std::popcount(pivots); }
  Word remainder(Word vector) const { return vector ^ image(basis.data(), vector & pivots); }

  void add(Word vector) {
    vector = remainder(vector);
    if (!vector) return;
    const int pivot = highest_bit(vector);
    for_each_bit(pivots, [&](int p) { basis[p] ^= basis[p] >> pivot & 1 ? vector : 0; });
    basis[pivot] = vector;
    pivots |= bit(pivot);
  }

  void fill(Word bits, int target) {
    for (; bits && dimension() < target; bits &= bits - 1) add(bit(lowest_bit(bits)));
  }
};

// The caches that are too small for `step` on an array of 2^rank entries.
Caches outgrown(Caches caches, int rank, const Step& step);

// Entry i: the fewest entries that cross between passes from step i on, if a pass begins there.
std::vector<double> traffic_to_go(const Emitter& emitter, Steps steps, Caches caches);

// How many of `steps` the next pass takes, and the directions of its blocks. `traffic` starts at
// the first of them.
std::pair<std::size_t, Subspace> next_pass(const Emitter& outer, Steps steps, Cache cache,
                                           std::span<const double> traffic);

}  // namespace feynbench
