// Which steps share a pass, and so one trip through memory.
#pragma once

#include "common/elimination.hpp"
#include "rank/compile/emitter.hpp"

namespace feynbench {

using Steps = std::span<const Step>;
using Caches = std::span<const Cache>;

// The index bits that a buffer must have in use before a product: its j and g, and for i the lanes
// and one more to exchange them with.
inline int bits_for_product(const JoinForm& form, int lane_bits) {
  return form.inner + form.batch + lane_bits + 1;
}

// The caches that are too small for `step` on an array of 2^rank entries.
Caches outgrown(Caches caches, int rank, const Step& step);

// Entry i: the fewest entries that cross between passes from step i on, if a pass begins there.
std::vector<double> traffic_to_go(const Emitter& emitter, Steps steps, Caches caches);

// How many of `steps` the next pass takes, and the directions of its blocks. `traffic` starts at
// the first of them. The count is 0 if even the first step is too large for the cache.
std::pair<std::size_t, Subspace> next_pass(const Emitter& outer, Steps steps, Cache cache,
                                           std::span<const double> traffic);

}  // namespace feynbench
