// The join of two tables, as a change of basis on each and one batched matrix product.
//
// A join is T[z] = Σ_{x,y} K(x, y, z) · stem[x] · branch[y], where
// K(x, y, z) = (−1)^(xᵀBy) if z = Px + Qy, and 0 otherwise. K is a stabilizer state of three
// parties. Rotations of single parties shrink its support as far as it goes, and what is left is
//
//   T[i, g, k] = Σ_j stem[i, g, j] · branch[j, k, g],
//
// with a phase on each of the three tables: i counts rows, k columns, j the inner dimension and g
// the batch (Bravyi, Fattal and Gottesman, quant-ph/0504208).
#pragma once

#include <vector>

#include "rank/compile/phase_form.hpp"

namespace feynbench {

// A join as the graph gives it. States are words over slots.
struct JoinSpec {
  struct BranchSlot {
    int slot;
    Word shift;  // Its column of Q, over the result's slots.
    Word signs;  // Its column of B, over the stem's slots.
  };

  Word stem_slots = 0;
  Word dying = 0;  // P drops these slots, and keeps the others.
  std::vector<BranchSlot> branch;
};

// ψ(c ⊕ shift) += i^quarter_turns · (−1)^(signs·c) · ψ(c), which is √2 times a Clifford operation.
struct Rotation {
  Word shift, signs;
  unsigned quarter_turns;
};

// One table of the product.
struct JoinSide {
  std::vector<Rotation> rotations;  // To apply before the product, or after it for the result.
  std::vector<Word> states;         // The state that each bit of the coordinates stands for.
  PhaseForm phases;                 // Over the coordinates.
};

struct JoinForm {
  // The number of bits of i, j, k and g.
  int rows = 0, inner = 0, columns = 0, batch = 0;
  // Coordinates, from the lowest bit: (i, g, j) on the stem, (j, k, g) on the branch, and
  // (i, g, k) on the result.
  JoinSide stem, branch, result;
  int exponent = 0;  // The join is 2^exponent times all this.
};

// Every non-zero state of a table must matter to the rest of the sum, as in a basis of a cut.
JoinForm solve_join(const JoinSpec& spec);

}  // namespace feynbench
