// From a tree to a component that fits the memory, sliced for speed as well.
#pragma once

#include "rank/plan/plan.hpp"
#include "rank/plan/slicing.hpp"

namespace feynbench {

// A component whose tree and slices may still change.
struct Draft {
  std::shared_ptr<const GraphSum> sum;  // Before any split.
  Order variables;
  Slicer slicer;
  int unsliced_width;
  bool fits = false;
  // Null unless it fits, and the slices so far are single vertices.
  std::shared_ptr<const Contraction> contraction = nullptr;

  // One that is left unsliced, as it is out of reach, counts as sliced at some loss.
  double seconds(int widest) const;
};

class Fitter {
 public:
  // Throws PlanDoesNotFit if the bookkeeping of `sum` alone is too large.
  Fitter(const GraphSum& sum, const Machine& machine, const SearchOptions& options);

  int widest() const { return widest_; }  // The widest table that fits.
  double bytes() const { return bytes_; }

  // Slices until the draft fits and has `min_slices`, unless it gets out of reach. Then slices on
  // while that makes it faster. The annealing in between takes about `seconds`.
  void fit(Draft& draft, double min_slices, Aim aim, double seconds, Random& random,
           const Checkpoint& checkpoint) const;

  // Slices for a job in `slices` parts, as long as that adds under a tenth to the work.
  void slice_cheaply(Draft& draft, double slices, double seconds, Random& random,
                     const Checkpoint& checkpoint) const;

  // Applies the draft's splits to `sum`, and notes them in `splits`.
  Component finish(const Draft& draft, GraphSum& sum, std::vector<Split>& splits) const;

  // The same for a draft whose slices are all single vertices.
  Component finish(const Draft& draft) const;

  bool is_within_reach(const Draft& draft) const;

 private:
  bool check_fit(Draft& draft) const;
  void slice_for_speed(Draft& draft, double seconds, Random& random,
                       const Checkpoint& checkpoint) const;

  const Machine& machine_;
  const SearchOptions& options_;
  double bytes_;  // For the tables.
  int widest_;
};

}  // namespace feynbench
