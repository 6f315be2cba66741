#include "rank/compile/trellis.hpp"

#include "common/elimination.hpp"

namespace feynbench {
namespace {

// Vertices are numbered by their place in the tree, so a table holds a range of them. In its rows,
// a vertex left of the range counts as that number plus the size of the graph. Columns then come
// in the order in which tables take them in, whichever stem a row is in.
struct Stem {
  int begin;  // The first vertex of its range.
  std::vector<Step> steps = {};
  Word used = 0;                           // The slots.
  std::array<VertexSet, 64> rows = {};     // The linear form of each slot.
  std::array<int, 64> last = {};           // Where each form ends; no two end together.
  std::array<VertexSet, 64> sources = {};  // In a branch: the vertices whose rows add up to it.
};

class TrellisBuilder {
 public:
  TrellisBuilder(const Network& network, const Tree& tree) : order_(leaves_of(tree)) {
    for (int ghost = 0; ghost < network.ghosts; ++ghost) order_.push_back(network.summed() + ghost);
    graph_ = induced_subgraph(network.graph, order_);
    size_ = int(graph_.size());
    stems_.push_back({0});
    stems_.back().steps.reserve(tree.size());
    for (int token : tree) {
      if (token == kOpenBranch) {
        stems_.push_back({next_});
      } else if (token == kCloseBranch) {
        join_branch();
      } else {
        add_vertex();
      }
    }
    find_ghosts();
    trellis.stems.push_back(std::move(stems_.back().steps));
  }

  Trellis trellis;

 private:
  // The row of the next vertex, in the columns of `stem`.
  VertexSet next_row(const Stem& stem) {
    VertexSet row = std::move(graph_[next_]);
    if (row.empty() || stem.begin == 0 || row.first() >= stem.begin) return row;
    VertexSet wrapped = row;
    row.for_each([&](int column) {
      if (column < stem.begin) wrapped.toggle(size_ + column);
    });
    wrapped.erase(0, next_);
    return wrapped;
  }

  static int slot_ending_at(const Stem& stem, int column) {
    for (Word slots = stem.used; slots; slots &= slots - 1) {
      if (stem.last[lowest_bit(slots)] == column) return lowest_bit(slots);
    }
    return kNoSlot;
  }

  // Writes `row`, from column next_ on, as a sum of the stem's rows, with one more if need be.
  // Returns the slots of that sum, and sets `born` if one of them is new.
  Word express(Stem& stem, VertexSet row, VertexSet sources, int& born) const {
    Word slots = 0;
    const int last = reduce_row(row, next_, [&](int column) -> const VertexSet* {
      const int slot = slot_ending_at(stem, column);
      if (slot == kNoSlot) return nullptr;
      slots |= bit(slot);
      return &stem.rows[slot];
    });
    if (last < 0) return slots;
    if (&stem != &stems_[0]) for_each_bit(slots, [&](int slot) { sources ^= stem.sources[slot]; });
    born = lowest_bit(~stem.used);
    stem.used |= bit(born);
    stem.rows[born] = std::move(row);
    stem.last[born] = last;
    stem.sources[born] = std::move(sources);
    return slots | bit(born);
  }

  void add_vertex() {
    Stem& stem = stems_.back();
    Step step{.weight = kFirstVertexWeight + order_[next_], .dying = slot_ending_at(stem, next_)};
    for_each_bit(stem.used,
                 [&](int slot) { step.signs |= Word(stem.rows[slot].contains(next_)) << slot; });
    VertexSet row = next_row(stem);
    VertexSet sources;
    if (stems_.size() > 1) sources.toggle(next_);
    ++next_;
    step.shift = express(stem, std::move(row), std::move(sources), step.born);
    if (step.dying != kNoSlot) stem.used &= ~bit(step.dying);
    stem.steps.push_back(step);
  }

  static void add_rotations(Stem& stem, const JoinSide& side) {
    for (const auto& [shift, signs, turns] : side.rotations) {
      stem.steps.push_back({.weight = int(turns), .shift = shift, .signs = signs});
    }
  }

  void join_branch() {
    Stem& branch = stems_.back();
    Stem& stem = stems_[stems_.size() - 2];
    JoinSpec spec{.stem_slots = stem.used, .dying = 0, .branch = {}};
    for_each_bit(branch.used, [&](int slot) {
      Word signs = 0;
      for_each_bit(stem.used, [&](int other) {
        signs |= Word(stem.rows[other].dot(branch.sources[slot])) << other;
      });
      spec.branch.push_back({slot, 0, signs});
    });
    for_each_bit(stem.used, [&](int slot) { spec.dying |= Word(stem.last[slot] < next_) << slot; });
    stem.used &= ~spec.dying;
    for (auto& [slot, shift, signs] : spec.branch) {
      VertexSet& row = branch.rows[slot];
      row.erase(size_ + stem.begin, size_ + branch.begin);
      int born = kNoSlot;
      shift = express(stem, std::move(row), std::move(branch.sources[slot]), born);
    }

    auto join = std::make_unique<Join>();
    join->form = solve_join(spec);
    join->branch = int(trellis.stems.size());
    join->stem_coordinates = inverse_of(join->form.stem.states);
    join->result_coordinates = inverse_of(join->form.result.states);
    add_rotations(branch, join->form.branch);
    add_rotations(stem, join->form.stem);
    stem.steps.push_back({.join = join.get()});
    add_rotations(stem, join->form.result);
    trellis.exponent += join->form.exponent;
    trellis.joins.push_back(std::move(join));
    trellis.stems.push_back(std::move(branch.steps));
    stems_.pop_back();
  }

  void find_ghosts() {
    for (int ghost = next_; ghost < size_; ++ghost) {
      VertexSet row;
      row.toggle(ghost);
      int born = kNoSlot;
      trellis.ghosts.push_back(express(stems_[0], std::move(row), {}, born));
    }
  }

  Order order_;
  Graph graph_;
  int size_ = 0;
  int next_ = 0;             // The first vertex that no table has taken in.
  std::vector<Stem> stems_;  // Those that are begun, from the root's.
};

}  // namespace

Trellis build_trellis(const Network& network, const Tree& tree) {
  return std::move(TrellisBuilder(network, tree).trellis);
}

}  // namespace feynbench
