// The product of a join of any shape, tile by tile, from two tables into a third.
#pragma once

#include "rank/compile/frame.hpp"
#include "rank/compile/transfer.hpp"
#include "rank/compile/trellis.hpp"

namespace feynbench {

// Numbers of bits of i, j, k and g.
struct Shape {
  int rows = 0, inner = 0, columns = 0, batch = 0;

  int total() const { return rows + inner + columns + batch; }
};

// Tiles hold stem[g][j][i], branch[g][k][j] and result[g][k][i]. Their numbers have the bits
// (j, i, g), (j, k, g) and (i, k, g), from the lowest.
struct TiledJoin {
  Shape tile;   // What one tile holds,
  Shape outer;  // and what the tiles' numbers hold.
  Transfer stem, branch, result;

  // With few tiles in the result, each is summed in 2^part_bits parts, for threads to share.
  int part_bits = 0;
};

// `frame` says how the stem lies, and afterwards how the result does.
TiledJoin plan_tiled_join(const Join& join, Frame& frame, const Frame& branch, int lane_bits);

// Copies the whole branch to the matrices of a ProductOperation.
Transfer plan_matrices(const Join& join, const Frame& branch, int lane_bits);

}  // namespace feynbench
