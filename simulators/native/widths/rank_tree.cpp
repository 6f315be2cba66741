// Simulated annealing on rank decompositions. A rotation exchanges a node's child with the node's
// sibling, which changes the leaves below that node alone, and so one cut-rank.
#include <array>
#include <cmath>

#include "common/random.hpp"
#include "widths/cut.hpp"
#include "widths/widths.hpp"

namespace feynbench::widths {
namespace {

constexpr double kMostBasisBytes = 256e6;
// A start this much wider than the width to beat is not worth annealing.
constexpr int kHopelessMargin = 8;
constexpr double kWorkPerMove = 80;  // Beside its elimination, in word operations.
constexpr double kFirstInverseTemperature = 1.5;
constexpr double kLastInverseTemperature = 6;

// What annealing lowers, for one cut. Every rank counts, which keeps the whole tree narrow, and a
// rank that is too large for a new best tree counts more.
int energy(int rank, int width_to_beat) { return rank + std::max(0, rank + 1 - width_to_beat); }

// A rooted binary tree with the cut of each node. The first `size` nodes are the leaves, which are
// the vertices, and the last node is the root.
class Tree {
 public:
  Tree(int size, const Pairs& edges)
      : size_(size), cuts_(2 * size - 1), children_(cuts_.size()), parents_(cuts_.size()) {
    for (int vertex = 0; vertex < size; ++vertex) {
      cuts_[vertex].members.resize(size / 64 + 1);
      cuts_[vertex].members[vertex / 64] = bit(vertex % 64);
    }
    for (const auto& [u, v] : edges) {
      for (const auto& [from, to] : {std::pair{u, v}, std::pair{v, u}}) {
        cuts_[from].rows.resize(size / 64 + 1);
        cuts_[from].rows[to / 64] |= bit(to % 64);
        cuts_[from].pivots = {to};
      }
    }
  }

  // Takes the shape `merges`. False if a cut-rank passes `most_rank`.
  bool assign(const Merges& merges, int most_rank) {
    for (int node = size_; const auto& [left, right] : merges) {
      children_[node] = {left, right};
      parents_[left] = node;
      parents_[right] = node;
      cuts_[node] = {};
      cuts_[node].unite(cuts_[left], cuts_[right]);
      if (cuts_[node].rank() > most_rank) return false;
      ++node;
    }
    return true;
  }

  // Rotates until `work` is spent, and replaces `best` by every narrower tree on the way.
  void anneal(RankTree& best, double work, Random& random,
              const std::function<void()>& checkpoint) {
    int obstacles = keep_if_narrower(best);  // The cuts that are too wide for a new best.
    Cut trial;
    long moves = 0;
    for (double spent = 0; spent < work; spent += kWorkPerMove) {
      ++moves;
      if (moves % 1024 == 0) checkpoint();
      const int node = size_ + random.below(size_ - 2);  // Neither a leaf nor the root.
      const int parent = parents_[node];
      const int side = random.below(2);
      int& child = children_[node][side];
      int& sibling = children_[parent][children_[parent][0] == node];
      spent += trial.unite(cuts_[children_[node][1 - side]], cuts_[sibling]);

      const int before = cuts_[node].rank();
      const int after = trial.rank();
      const int rise = energy(after, best.width) - energy(before, best.width);
      const double inverse_temperature =
          std::lerp(kFirstInverseTemperature, kLastInverseTemperature, spent / work);
      if (rise > 0 && random.uniform() > std::exp(-inverse_temperature * rise)) continue;
      std::swap(parents_[child], parents_[sibling]);
      std::swap(child, sibling);
      std::swap(cuts_[node], trial);
      obstacles += (after >= best.width) - (before >= best.width);
      if (obstacles == 0) obstacles = keep_if_narrower(best);
    }
  }

 private:
  // Makes this tree the `best` if it is narrower. Returns how many of its cuts are at least as wide
  // as `best` is then.
  int keep_if_narrower(RankTree& best) const {
    const int width = std::ranges::max_element(cuts_, {}, &Cut::rank)->rank();
    if (width < best.width) best = {width, merges()};
    return int(
        std::ranges::count_if(cuts_, [&](const Cut& cut) { return cut.rank() >= best.width; }));
  }

  // Numbers the inner nodes downwards from the root, so that children come before their parent.
  Merges merges() const {
    const int root = int(cuts_.size()) - 1;
    Merges result(size_ - 1);
    std::vector<int> queue{root};
    const auto number = [&](int node) {
      if (node < size_) return node;
      queue.push_back(node);
      return root + 1 - int(queue.size());
    };
    for (std::size_t i = 0; i < queue.size(); ++i) {
      const auto [left, right] = children_[queue[i]];
      result[size_ - 2 - i] = {number(left), number(right)};
    }
    return result;
  }

  int size_;
  std::vector<Cut> cuts_;
  std::vector<std::array<int, 2>> children_;
  std::vector<int> parents_;
};

}  // namespace

std::optional<RankTree> search_rank_tree(int size, const Pairs& edges,
                                         const std::vector<Merges>& starts, int width_to_beat,
                                         double work, const std::function<void()>& checkpoint) {
  // Memory limits the ranks. For each vertex the tree holds one basis and three more rows: the
  // members of an inner node, and the members and the neighbours of a leaf.
  const double rows_per_node = kMostBasisBytes / (sizeof(Word) * (size / 64 + 1.0) * size);
  const int most_rank = int(std::min<double>(width_to_beat + kHopelessMargin, rows_per_node - 3));
  if (size < 3 || most_rank < 1) return std::nullopt;
  Tree tree(size, edges);
  RankTree best{width_to_beat, {}};
  Random random(0);
  for (const Merges& start : starts) {
    if (!tree.assign(start, most_rank)) continue;
    tree.anneal(best, work / double(starts.size()), random, checkpoint);
  }
  return best.merges.empty() ? std::nullopt : std::optional(best);
}

}  // namespace feynbench::widths
