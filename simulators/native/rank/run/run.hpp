// Runs a plan: its components and their slices, with an estimate of the rounding error.
#pragma once

#include "rank/run/slice_sum.hpp"

namespace feynbench {

struct RunRequest {
  SliceRange slices;  // Of the first component.
  int threads = 1;
  // The digits of a smaller answer count against this size, so its error need not be found sharply.
  double log2_scale = -HUGE_VAL;
};

struct RunResult {
  Numbers numbers;
  double log2_largest = -HUGE_VAL;
  double log2_error = -HUGE_VAL;  // The estimate for each number, without `shared_error`.
  // The relative error of the factor that all slices share. It cancels as the slices do.
  double shared_error = 0;
  // For a whole sum with open qubits, a bound on the error of all numbers as one vector.
  double log2_norm_error = -HUGE_VAL;
  bool vanishes = false;  // Whether the numbers are zero, however the tables are rounded.
  bool ran_twice = false;
};

RunResult run_plan(const Plan& plan, const RunRequest& request, const Progress& progress);

}  // namespace feynbench
