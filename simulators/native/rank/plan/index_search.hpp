// Trees from the circuit's tensor network: many short annealings, and longer ones of the best.
#pragma once

#include "rank/plan/fitting.hpp"
#include "rank/plan/index_annealer.hpp"

namespace feynbench {

class IndexSearch {
 public:
  // Nothing if the circuit's network is too small or too large.
  static std::optional<IndexSearch> of(const Source& source, int widest, Random& random);

  // About the nominal seconds of building the network and one short annealing.
  static double seconds_to_probe(const Geometry& geometry);

  // The nominal seconds of an annealing that is just long enough to find a good tree.
  double shortest_useful() const;

  // Anneals a new start, or else the tree that has this place among the best so far.
  SlicedPairings attempt(std::optional<int> place, double seconds, Random& random,
                         const Checkpoint& checkpoint) const;

  void add(SlicedPairings found, bool is_fresh);

  // By what share the best few annealings from new starts differ. More are unlikely to gain more.
  std::optional<double> spread() const;

  const std::vector<SlicedPairings>& best() const { return pool_; }

  // The tree over the vertices of a graph sum. If the reduction keeps only the sliced variables,
  // cuts may be narrower, and annealing their ranks for `seconds` finds more of that. If it keeps
  // all that are indices, joins need fewer changes of basis. This returns the cheaper one.
  std::optional<Draft> best_draft_of(const SlicedPairings& found, double seconds, Random& random,
                                     const Checkpoint& checkpoint) const;

 private:
  std::optional<Draft> draft_of(const SlicedPairings& found,
                                std::shared_ptr<const GraphSum> sum) const;

  IndexSearch(const Source& source, IndexNetwork network, int widest)
      : source_(&source), network_(std::move(network)), widest_(widest) {}

  Pairings new_start(Random& random) const;

  const Source* source_;
  IndexNetwork network_;
  int widest_;
  Coordinates plane_;  // A drawing of the qubits.
  std::vector<SlicedPairings> pool_;
  std::vector<double> fresh_seconds_;  // Ascending.
};

}  // namespace feynbench
