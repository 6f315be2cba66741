// Everything that is decided before the sweep, and the running of it.
#pragma once

#include "rank/graph_sum.hpp"
#include "rank/sweep.hpp"

namespace feynbench {

struct PlanOptions {
  const KernelSet* kernels;
  std::vector<Cache> caches;
  double array_bytes;  // What the sweep may allocate.
  double reach_s;      // A sweep predicted to take longer, on one thread, is not prepared.
  double effort = 1;   // Scales the time that the search may take.
  int threads = 1;
  Word seed = 0;
};

// A connected component of the reduced graph.
struct Component {
  int width = 0, sliced_width = 0, sliced_vertices = 0;
  double cost = 0;       // Σ 2^r over all steps and slices.
  Trellis trellis = {};  // Empty, as is the program, for a component out of reach.
  Program program = {};

  bool within_reach() const { return !trellis.steps.empty(); }
};

struct Plan {
  PlanOptions options;
  Scaled scalar;
  std::vector<Component> components;
  bool within_reach = true;

  double cost() const;
  double predicted_s() const;
  double predicted_bytes() const;
};

Plan make_plan(const GraphSum& sum, const Geometry& geometry, const PlanOptions& options,
               const Checkpoint& checkpoint);

struct Outcome {
  Scaled amplitude;
  bool refined = false;  // Whether some component was summed again in double-double.
};

Outcome run_plan(const Plan& plan, const Progress& progress);

}  // namespace feynbench
