// Annealing of a tensor network's tree together with its sliced indices.
#pragma once

#include "common/random.hpp"
#include "rank/plan/index_network.hpp"

namespace feynbench {

// One word says which words of a set of indices are in use.
constexpr std::size_t kMostIndices = 64 * 64 - 1;

struct SlicedPairings {
  Pairings pairings;
  Order sliced;               // Indices.
  double seconds = HUGE_VAL;  // Nominal, for all slices.
  int width = 0;              // Of a slice.
  int widest = 0;             // What the annealing allowed.
};

struct IndexAnnealing {
  double seconds;  // Nominal.
  int widest;      // No table of a slice may have more bits.
  double first_beta, last_beta;
};

double seconds_per_index_move(const IndexNetwork& network);

// The best tree that fits, of those seen on the way from `start`.
SlicedPairings anneal_indices(const IndexNetwork& network, const SlicedPairings& start,
                              const IndexAnnealing& annealing, Random& random,
                              const Checkpoint& checkpoint);

}  // namespace feynbench
