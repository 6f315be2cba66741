// The row spaces along the variable order. A is the adjacency matrix of the polynomial's products,
// and the space of level i is spanned by the rows of A before i, cut down to the columns from i on.
// Its dimension is the cut-rank there.
#pragma once

#include "diagram/diagram.hpp"

namespace feynbench::diagram {

// How coordinates in the basis of level i become coordinates in that of level i + 1. Each basis is
// in reduced row echelon form, by ascending pivot.
struct Transition {
  std::vector<Index> basis_images;  // Basis vector j without column i, in the next basis.
  Index row_image;                  // Row i of A, in the next basis.
  bool first_pivot_is_here;         // Whether basis vector 0 has a 1 in column i. No other has.
  std::size_t next_rank;
};

// One transition for each variable. Throws OutOfMemory at a cut-rank above `max_rank`.
std::vector<Transition> transitions(const Polynomial& polynomial, std::size_t max_rank,
                                    Guard& guard);

}  // namespace feynbench::diagram
