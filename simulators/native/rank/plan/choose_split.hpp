// The choice of a parity to slice, along one stem of a tree.
#pragma once

#include <optional>
#include <span>

#include "common/random.hpp"
#include "rank/plan/rating.hpp"
#include "rank/sum/precise.hpp"
#include "rank/sum/split.hpp"

namespace feynbench {

// Which stretch of cuts a slice should lower.
struct Aim {
  enum Start { kDearest, kLeftmost, kRightmost };

  int widest = INT_MAX;    // Wider cuts must come down.
  Start start = kDearest;  // A long stretch of those takes the fewest slices from one end.
  double urgency = 0.5;    // What lowering all of them counts, beside halving the whole price.
  double noise = 0;
};

// A split that lowers cuts of the tree's widest stem, and raises no cut of the tree. `weights` are
// those of the summed vertices.
std::optional<Split> choose_split(const Network& network, const RatedTree& rated,
                                  std::span<const Precise> weights, const Aim& aim, Random& random);

}  // namespace feynbench
