// The contraction as lists of steps, one list for each stem, before any choice of memory layout.
//
// A path through a set U of vertices matters to the rest of the sum only through the linear form
// that it leaves on the other variables: a vector in the row space of A[U, V \ U]. Each vector of
// a basis of that space has a slot, and U's table ψ is a function of one bit for each slot.
// docs/feynrank.md follows one example through slots, frames, lanes and passes.
#pragma once

#include <memory>

#include "rank/compile/join_form.hpp"
#include "rank/plan/tree.hpp"

namespace feynbench {

constexpr int kNoSlot = -1;
constexpr int kMaxWidth = 48;  // Beyond any memory, and leaves bits of a Word for the layouts.

// Steps name their weights by number, so that one program serves all slices and output bits.
// The numbers 0 to 3 are the powers of i, and the vertices follow.
constexpr int kFirstVertexWeight = 4;

struct Join {
  JoinForm form;
  int branch;  // The number of the branch's stem.
  // The coordinates of each slot, before and after the product.
  std::array<Word, 64> stem_coordinates, result_coordinates;
};

// ψ(c ⊕ shift) += weight · (−1)^(signs·c) · ψ(c), then a sum over `dying`. Or else a join's
// product.
struct Step {
  int weight = 0;
  Word shift = 0, signs = 0;
  int born = kNoSlot;   // A slot of `shift` that was not in use before.
  int dying = kNoSlot;  // A slot of `signs`, and never of `shift`.
  const Join* join = nullptr;

  int rank_change() const {
    return join ? join->form.columns - join->form.inner : (born != kNoSlot) - (dying != kNoSlot);
  }
};

struct Trellis {
  std::vector<std::vector<Step>> stems;  // A branch comes before its stem, and the root last.
  std::vector<std::unique_ptr<Join>> joins;
  std::vector<Word> ghosts;  // The state of the last table that is 1 on each ghost alone.
  long exponent = 0;         // The sum is 2^exponent times the last table.
};

// Vertices that are not in `tree` count as deleted. No table may be wider than kMaxWidth.
Trellis build_trellis(const Network& network, const Tree& tree);

}  // namespace feynbench
