#include "rank/compile/transfer.hpp"

#include "common/elimination.hpp"

namespace feynbench {
namespace {

constexpr int kGroupBits = 6;

// A basis of the tile's index that takes turns between the shortest moves in the table and in the
// tile, so that neighbouring visits are near each other on both sides.
std::vector<Word> visiting_order(const Word* table_moves, int tile_bits) {
  TaggedBasis by_table;
  for (int b = 0; b < tile_bits; ++b) by_table.add({table_moves[b], bit(b)});
  std::vector<Word> order;
  Subspace covered;
  int next_bit = 0;
  for_each_bit(by_table.pivots, [&](int pivot) {
    for (Word move : {by_table.rows[pivot].tag, bit(next_bit++)}) {
      if (covered.add(move)) order.push_back(move);
    }
  });
  return order;
}

}  // namespace

Transfer plan_transfer(const TableView& table, std::vector<Word> axes, int tile_bits) {
  const auto offset_of = [&](Word coordinates) {
    return real_offset(image(table.index.data(), coordinates), table.lane_bits);
  };
  std::array<Word, 64> moves;
  for (int b = 0; b < tile_bits; ++b) moves[b] = offset_of(axes[b]);
  const std::vector<Word> in_tile = visiting_order(moves.data(), tile_bits);
  const std::vector<Word> tile_axes(axes.begin(), axes.begin() + tile_bits);
  for (int b = 0; b < tile_bits; ++b) axes[b] = image(tile_axes.data(), in_tile[b]);
  for (std::size_t b = 0; b < axes.size(); ++b) moves[b] = offset_of(axes[b]);

  Transfer transfer;
  transfer.tile_bits = tile_bits;
  transfer.phases = table.phases.pulled_back(axes.data(), low_bits(int(axes.size())));
  transfer.tile_offsets.assign(moves.begin() + tile_bits, moves.begin() + axes.size());
  const int group_bits = std::min(kGroupBits, tile_bits);
  transfer.group.resize(bit(group_bits));
  for (Word n = 1; n < bit(group_bits); ++n) {
    const Transfer::Entry& rest = transfer.group[n & (n - 1)];
    const int b = lowest_bit(n);
    const unsigned turns =
        transfer.phases.units[b] + 2 * parity(transfer.phases.rows[b] & n & (n - 1));
    transfer.group[n] = {rest.table ^ moves[b], rest.tile ^ std::uint32_t(in_tile[b]),
                         (rest.turns + turns) % 4};
  }
  for (int b = group_bits; b < tile_bits; ++b) {
    const Word carry = low_bits(b + 1) ^ low_bits(group_bits);
    transfer.carries.push_back({image(moves.data(), carry), image(in_tile.data(), carry),
                                PhasePoint::at(transfer.phases, carry)});
  }
  return transfer;
}

}  // namespace feynbench
