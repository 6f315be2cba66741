// Runs a plan: its components, their slices, and once more what has cancelled.
#pragma once

#include "rank/plan/plan.hpp"

namespace feynbench {

// The numbers values[i] · 2^exponent. The first open qubit is the most significant bit of i.
struct Outcome {
  std::vector<Complex> values;
  long exponent = 0;
  Precision precision = Precision::kDouble;
};

// The sum of the slices from `begin` up to, but not including, `end`.
Outcome run_plan(const Plan& plan, Word begin, Word end, int threads, const Progress& progress);

}  // namespace feynbench
