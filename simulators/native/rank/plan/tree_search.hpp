// The search for a cheap tree. Lines and trees compete for its time, which is nominal: it is
// counted from the work done, never read from a clock, so that one seed gives one tree.
#pragma once

#include <memory>

#include "rank/plan/cut_tree.hpp"
#include "rank/plan/rating.hpp"
#include "rank/plan/starts.hpp"

namespace feynbench {

// A line that reaches this width is hopeless, and is not rated any further.
constexpr int kWidestRated = 512;

enum class TreeShape {
  kAny,
  kLine,
  kBranched,  // The best tree with branches, even where a line is faster.
};

constexpr const char* kShapeNames[] = {"any", "line", "tree"};

// The seconds that a search may take, given those of the best contraction that it has found.
using TimeBudget = std::function<double(double contraction_seconds)>;

struct FoundTree {
  RatedTree rated;
  Merges merges;  // The same tree with its settled nodes. Empty for a line.
};

struct TreeProblem {
  const Network& network;
  const Origins& origins;
  TreeShape shape;
  int widest_unsliced;  // Wider tables would have to be sliced.
  double bytes;         // What the search itself may allocate.
};

// The tree is never much wider than a state vector, because gate order is always a candidate.
class TreeSearch {
 public:
  // Tries the starts. The budget may change before `finish`.
  TreeSearch(const TreeProblem& problem, const TimeBudget& budget, Random& random,
             const Checkpoint& checkpoint);
  ~TreeSearch();

  double seconds() const;  // Of the best tree so far.
  double spent() const;
  FoundTree finish();
  FoundTree best_line() const;

 private:
  class Race;
  std::unique_ptr<Race> race_;
};

}  // namespace feynbench
