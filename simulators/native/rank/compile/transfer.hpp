// Copies between a table and plain complex arrays, the tiles, in any linear order and with phases.
#pragma once

#include <vector>

#include "rank/compile/phase_form.hpp"

namespace feynbench {

// Table offsets count real numbers, and point to a real part.
struct Transfer {
  struct Entry {
    Word table;
    std::uint32_t tile;
    std::uint32_t turns;
  };

  struct Carry {
    Word table, tile;
    PhasePoint point;
  };

  // A tile is visited in groups of entries, chosen to use whole cache lines on both sides.
  std::vector<Entry> group;
  std::vector<Carry> carries;
  std::vector<Word> tile_offsets;  // In the table, of each bit of the tile's number.
  PhaseForm phases;                // Over the entry, the group and the tile's number.
  int tile_bits = 0;
};

// A table as one side of a join sees it.
struct TableView {
  std::array<Word, 64> index;  // Where each coordinate lies.
  const PhaseForm& phases;     // Over the coordinates.
  int lane_bits;
};

// `axes` are a basis of the coordinates. The first `tile_bits` of them are the bits of a tile's
// index, and the others those of its number.
Transfer plan_transfer(const TableView& table, std::vector<Word> axes, int tile_bits);

// The offset of the real part of entry `index`. Its imaginary part is 2^lane_bits further.
constexpr Word real_offset(Word index, int lane_bits) {
  return index >> lane_bits << (lane_bits + 1) | (index & low_bits(lane_bits));
}

}  // namespace feynbench
