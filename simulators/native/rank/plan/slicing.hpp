// Slicing: summing the two halves of a split in turn, so that the tables are half as large.
#pragma once

#include "rank/plan/choose_split.hpp"
#include "rank/plan/tree_search.hpp"

namespace feynbench {

constexpr int kMostSliced = 62;

// A tree with its slices so far. A copy can try other slices.
class Slicer {
 public:
  // The tree may already lack the vertices of `sliced`.
  Slicer(Network network, std::vector<Precise> weights, FoundTree found, const Order& sliced = {});

  // Slices one more vertex or parity, whichever does more. Returns false if none lowers a cut.
  bool slice_one(const Aim& aim, Random& random);

  // Anneals: the best tree of the whole graph is seldom the best of what is left. A `warmth` of 1
  // starts nearly afresh.
  void improve(int widest, double seconds, double warmth, TreeShape shape, Random& random,
               const Checkpoint& checkpoint);

  // Returns to when it had `count` slices fewer, or as many as it began with.
  void take_back(int count);

  const Network& network() const { return now().network; }  // Of one slice.
  const RatedTree& rest() const { return now().found.rated; }
  bool is_line() const { return now().found.merges.empty(); }
  const std::vector<Split>& splits() const { return splits_; }
  int own_slices() const { return int(history_.size()) - 1; }

  double slices() const { return std::ldexp(1.0, int(splits_.size())); }
  double operations() const { return slices() * rest().operations; }
  double seconds() const { return rest().seconds_for(slices()); }

  // About the nominal seconds that `slice_one` takes.
  double seconds_to_slice() const;

 private:
  struct State {
    Network network;
    FoundTree found;
  };

  const State& now() const { return *history_.back(); }
  State after(const Split& split) const;
  std::optional<Split> best_vertex(int widest) const;
  void improve_line(int widest, double seconds, double warmth, Random& random,
                    const Checkpoint& checkpoint);

  std::vector<Precise> weights_;
  std::vector<std::shared_ptr<const State>> history_;  // Before each of its own slices, and now.
  std::vector<Split> splits_;
};

}  // namespace feynbench
