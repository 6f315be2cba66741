// How long a search may take: a share of what it could save.
#pragma once

#include "rank/plan/plan.hpp"

namespace feynbench {

// The nominal seconds, given those of the best contraction that the search has found. `spread` is
// the share by which its best attempts differ, if that is known.
//
// Most of the gain comes early: in a few hundredths of a second, or on a large graph once it has
// tried its starts. Far out of reach it is short, so that a hopeless circuit is refused quickly.
inline double search_seconds(double contraction_s, std::size_t vertices,
                             const SearchOptions& options, std::optional<double> spread = {}) {
  constexpr double kShort = 3, kHopeless = 1, kMayComeInReach = 100;
  constexpr std::size_t kManyVertices = 8192;
  const double all_uses_s = std::min(contraction_s * options.uses, options.alternative_s);
  const double early_s = std::max(0.006, 2e-5 * double(vertices));
  double longest_s = HUGE_VAL;
  // Annealing gets nowhere on a very long circuit.
  if (contraction_s > options.reach_s || vertices > kManyVertices) longest_s = kShort;
  if (contraction_s > kMayComeInReach * options.reach_s) longest_s = kHopeless;
  double justified_s = early_s + std::min(all_uses_s / 6, 0.02) + all_uses_s / 25;
  if (spread)
    justified_s =
        std::clamp(*spread / 4 * all_uses_s, justified_s / 5, justified_s + all_uses_s / 12);
  return options.effort * std::min({all_uses_s / 1.3, justified_s, longest_s, options.longest_s});
}

}  // namespace feynbench
