#include "rank/compile/join_form.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "common/elimination.hpp"

namespace feynbench {
namespace {

enum Party { kStem, kBranch, kResult };

// A point (x, y, z), or a linear form on such points.
struct Triple {
  std::array<Word, 3> of{};

  bool zero() const { return !(of[0] | of[1] | of[2]); }
  bool dot(const Triple& other) const {
    return parity((of[0] & other.of[0]) ^ (of[1] & other.of[1]) ^ (of[2] & other.of[2]));
  }
  void operator^=(const Triple& other) {
    for (int party = 0; party < 3; ++party) of[party] ^= other.of[party];
  }
  static Triple on(Party party, Word word) {
    Triple triple;
    triple.of[party] = word;
    return triple;
  }
};

// The symmetry K(t ⊕ shift) = i^turns · (−1)^(signs·t) · K(t).
struct Stabilizer {
  Triple shift, signs;
  unsigned turns = 0;

  void operator*=(const Stabilizer& other) {
    turns = (turns + other.turns + 2 * other.signs.dot(shift)) % 4;
    shift ^= other.shift;
    signs ^= other.signs;
  }
};

// K(0) = 1, and the shifts of these stabilizers are a basis of K's support.
using Stabilizers = std::vector<Stabilizer>;

// Multiplies the stabilizers from `begin` on with each other, until some have independent shifts
// on `party` and the others have none there. Returns where the others begin.
std::size_t eliminate(Stabilizers& all, std::size_t begin, Party party) {
  std::array<std::size_t, 64> holder;
  Word pivots = 0;
  for (std::size_t i = begin; i < all.size(); ++i) {
    const Word& shift = all[i].shift.of[party];
    while (shift && (pivots >> highest_bit(shift) & 1)) all[i] *= all[holder[highest_bit(shift)]];
    if (!shift) continue;
    pivots |= bit(highest_bit(shift));
    holder[highest_bit(shift)] = begin;
    std::swap(all[i], all[begin++]);
  }
  return begin;
}

// A basis of the stabilizers that do not shift `party`.
Stabilizers avoiding(Stabilizers all, Party party) {
  all.erase(all.begin(), all.begin() + long(eliminate(all, 0, party)));
  return all;
}

// A linear form that is 1 on `point` and 0 on the shifts, which must not span the point.
Triple separating_form(const Stabilizers& all, const Triple& point) {
  // In echelon form each vector has a pivot that no later one has.
  std::vector<std::pair<Triple, Triple>> pivots_and_vectors;
  const auto add = [&](Triple vector) {
    for (const auto& [pivot, known] : pivots_and_vectors) {
      if (pivot.dot(vector)) vector ^= known;
    }
    const Party party = vector.of[kStem] ? kStem : vector.of[kBranch] ? kBranch : kResult;
    pivots_and_vectors.emplace_back(Triple::on(party, vector.of[party] & -vector.of[party]),
                                    vector);
  };
  for (const Stabilizer& each : all) add(each.shift);
  add(point);
  Triple form = pivots_and_vectors.back().first;
  for (std::size_t i = all.size(); i-- > 0;) {
    if (form.dot(pivots_and_vectors[i].second)) form ^= pivots_and_vectors[i].first;
  }
  return form;
}

class Solver {
 public:
  explicit Solver(const JoinSpec& spec) {
    for_each_bit(spec.stem_slots, [&](int slot) {
      Stabilizer& added = all_.emplace_back();
      added.shift = {{bit(slot), 0, bit(slot) & ~spec.dying}};
      for (const auto& other : spec.branch) {
        added.signs.of[kBranch] |= (other.signs >> slot & 1) << other.slot;
      }
    });
    for (const auto& [slot, shift, signs] : spec.branch) {
      all_.push_back({{{0, bit(slot), shift}}, Triple::on(kStem, signs)});
    }
  }

  // The branch is the smallest table, so its rotations are the cheapest and come first.
  void shrink_support() {
    for (;;) {
      if (bind_free_direction(kBranch)) continue;
      if (bind_free_direction(kStem) || bind_free_direction(kResult)) continue;
      if (!resolve_convolution()) return;
    }
  }

  JoinForm form() const;

 private:
  // Notes that K has become K + i^turns·(−1)^(signs·t)·K(t ⊕ shift) on `party`. The inverse of
  // that goes to the party's table.
  void record(Party party, Word shift, Word signs, unsigned turns) {
    const bool transposed_sign = party == kResult && parity(shift & signs);
    rotations_[party].push_back({shift, signs, (turns + 2 + 2 * transposed_sign) % 4});
  }

  // If the support has a direction on `party` alone, rotates it away, which halves the support.
  bool bind_free_direction(Party party) {
    std::size_t rest = 0;
    for (Party other : {kStem, kBranch, kResult}) {
      if (other != party) rest = eliminate(all_, rest, other);
    }
    if (rest == all_.size()) return false;
    const Stabilizer free = all_.back();
    all_.pop_back();
    const Word shift = free.shift.of[party];
    Triple constraint = free.signs;
    constraint.of[party] = shift & -shift;
    // K doubles where the constraint is 0, which cancels the ½ of the inverse rotation.
    record(party, shift, free.signs.of[party] ^ constraint.of[party], 4 - free.turns);
    for (Stabilizer& other : all_) {
      if (constraint.dot(other.shift)) other *= free;
    }
    return true;
  }

  // A state y of the branch that moves both with the stem alone and with the result alone.
  std::optional<Word> convolved_direction() const {
    TaggedBasis basis;
    for (const Stabilizer& each : avoiding(all_, kResult)) basis.add({each.shift.of[kBranch], 0});
    for (const Stabilizer& each : avoiding(all_, kStem)) {
      const Word y = each.shift.of[kBranch];
      if (const auto row = basis.add({y, y}); !row.vector) return row.tag;
    }
    return std::nullopt;
  }

  // Rotates the branch along `shift`, which doubles the support.
  void free_direction(Word shift, bool real) {
    const Triple point = Triple::on(kBranch, shift);
    const Triple signs = Triple::on(kBranch, real ? shift & -shift : 0);
    const Triple form = separating_form(all_, point);
    for (Stabilizer& each : all_) {
      if (each.signs.dot(point) != signs.dot(each.shift)) each.signs ^= form;
    }
    all_.push_back({point, signs, real ? 2u : 1u});
    all_.back().signs ^= form;
    record(kBranch, shift, signs.of[kBranch], real ? 0 : 1);
    --exponent_;
  }

  // A convolution, z = x + y, becomes a batch, x = y = z, by one rotation of each table. Of the
  // two rotations of the branch, one makes the other tables' directions free together.
  bool resolve_convolution() {
    const std::optional<Word> shift = convolved_direction();
    if (!shift) return false;
    for (bool real : {true, false}) {
      Solver attempt = *this;
      attempt.free_direction(*shift, real);
      if (attempt.bind_free_direction(kStem) && attempt.bind_free_direction(kResult)) {
        *this = std::move(attempt);
        return true;
      }
    }
    throw std::logic_error("a join has a table that is not over a basis of its cut");
  }

  Stabilizers all_;
  std::array<std::vector<Rotation>, 3> rotations_;
  int exponent_ = 0;
};

// Sets the phases between the stabilizers `first` and `second`, which begin at these coordinates.
void set_pairs(PhaseForm& phases, const Stabilizers& first, int first_at, const Stabilizers& second,
               int second_at) {
  for (int a = 0; a < int(first.size()); ++a) {
    if (&first == &second) phases.set_unit(first_at + a, first[a].turns);
    for (int b = 0; b < (&first == &second ? a : int(second.size())); ++b) {
      if (first[a].signs.dot(second[b].shift)) phases.set_pair(first_at + a, second_at + b);
    }
  }
}

JoinSide side_of(Party party, std::vector<Rotation> rotations,
                 std::initializer_list<const Stabilizers*> coordinates) {
  JoinSide side{.rotations = std::move(rotations), .states = {}, .phases = {}};
  for (const Stabilizers* group : coordinates) {
    for (const Stabilizer& each : *group) side.states.push_back(each.shift.of[party]);
  }
  return side;
}

JoinForm Solver::form() const {
  const Stabilizers i = avoiding(all_, kBranch);
  const Stabilizers j = avoiding(all_, kResult);
  const Stabilizers k = avoiding(all_, kStem);
  // The batch is what the branch needs besides j and k.
  Stabilizers g;
  Subspace covered;
  for (const Stabilizers* group : {&j, &k}) {
    for (const Stabilizer& each : *group) covered.add(each.shift.of[kBranch]);
  }
  for (const Stabilizer& each : all_) {
    if (covered.add(each.shift.of[kBranch])) g.push_back(each);
  }

  JoinForm form{.rows = int(i.size()),
                .inner = int(j.size()),
                .columns = int(k.size()),
                .batch = int(g.size()),
                .stem = side_of(kStem, rotations_[kStem], {&i, &g, &j}),
                .branch = side_of(kBranch, rotations_[kBranch], {&j, &k, &g}),
                .result = side_of(kResult, rotations_[kResult], {&i, &g, &k}),
                .exponent = exponent_};
  std::ranges::reverse(form.result.rotations);

  const std::pair<const Stabilizers*, int> on_branch[] = {
      {&j, 0}, {&k, form.inner}, {&g, form.inner + form.columns}};
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b <= a; ++b) {
      set_pairs(form.branch.phases, *on_branch[a].first, on_branch[a].second, *on_branch[b].first,
                on_branch[b].second);
    }
  }
  set_pairs(form.stem.phases, i, 0, j, form.rows + form.batch);
  set_pairs(form.result.phases, i, 0, k, form.rows + form.batch);
  // The phases of i and g alone could go on either table. They join those that one has already.
  PhaseForm& shared = form.stem.phases.trivial() ? form.result.phases : form.stem.phases;
  set_pairs(shared, i, 0, i, 0);
  set_pairs(shared, i, 0, g, form.rows);
  return form;
}

}  // namespace

JoinForm solve_join(const JoinSpec& spec) {
  Solver solver(spec);
  solver.shrink_support();
  return solver.form();
}

}  // namespace feynbench
