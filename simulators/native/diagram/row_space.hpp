// The row spaces of A[[i], [n] \ [i]], the adjacency matrix across each cut of the variable order.
#pragma once

#include "diagram.hpp"

namespace diagram {

// How assigning x_i changes c, the coordinates of a subfunction's linear part g in the reduced
// row echelon basis of its level.
struct Transition {
  std::vector<Index> basis_images;  // Basis vector j without column i, in the next basis.
  Index row_image;                  // Row i of A, in the next basis.
  bool first_pivot_is_here;         // Then α_i, the coefficient of x_i in g, is c_0; else 0.
  std::size_t next_rank;
};

// One transition for each variable. Throws OutOfMemory at a cut-rank above `max_rank`.
std::vector<Transition> transitions(const Polynomial& polynomial, std::size_t max_rank,
                                    Guard& guard);

}  // namespace diagram
