#include "rank/compile/tiled_join.hpp"

#include "common/elimination.hpp"
#include "rank/compile/program.hpp"

namespace feynbench {
namespace {

TableView view_of(const JoinSide& side, const Frame& frame, int lane_bits) {
  TableView view{{}, side.phases, lane_bits};
  for (std::size_t c = 0; c < side.states.size(); ++c)
    view.index[c] = frame.index_of(side.states[c]);
  return view;
}

// Tiles are large enough that copying them costs little beside their product, and otherwise small
// enough for the L2 cache.
Shape tile_shape(const JoinForm& form) {
  constexpr int kLongestSide = 9, kShortestSide = 6, kSmallTile = 13;
  Shape tile;
  tile.inner = std::min(form.inner, kLongestSide);
  tile.columns = std::min(form.columns, std::clamp(tile.inner + 2, kShortestSide, kLongestSide));
  tile.rows = std::min(form.rows, std::max(tile.columns + 1, kSmallTile - tile.inner));
  tile.rows = std::min(tile.rows, std::max(kLongestSide, kSmallTile - tile.columns));
  const int longer = std::max(tile.rows, tile.columns);
  tile.inner = std::min(form.inner, std::max(tile.inner, kSmallTile - longer));
  const int largest = std::max(longer + tile.inner, tile.rows + tile.columns);
  // A few bits of the batch are always there, in case they are a table's lowest.
  tile.batch = std::min(form.batch, std::max(kSmallTile - largest, largest < 16 ? 2 : 0));
  return tile;
}

// A basis of one of i, j, k and g, with the shortest moves first. `in_tables` says where its
// coordinates lie in each table that is read along it.
std::vector<Word> nearest_first(int size, std::initializer_list<const Word*> in_tables) {
  std::vector<std::pair<int, Word>> candidates;
  for (const Word* index : in_tables) {
    TaggedBasis basis;
    for (int c = 0; c < size; ++c) basis.add({index[c], bit(c)});
    for_each_bit(basis.pivots, [&](int p) { candidates.emplace_back(p, basis.rows[p].tag); });
  }
  std::ranges::sort(candidates);
  std::vector<Word> axes;
  TaggedBasis covered;
  for (const auto& [distance, axis] : candidates) {
    if (covered.add({axis, 0}).vector) axes.push_back(axis);
  }
  return axes;
}

// One of i, j, k and g on one table.
struct Axes {
  const std::vector<Word>& basis;
  int first_coordinate;
  int in_tile;
};

std::vector<Word> list_axes(std::initializer_list<Axes> in_tile,
                            std::initializer_list<Axes> outer) {
  std::vector<Word> listed;
  for (const Axes& each : in_tile) {
    for (int n = 0; n < each.in_tile; ++n) listed.push_back(each.basis[n] << each.first_coordinate);
  }
  for (const Axes& each : outer) {
    for (std::size_t n = each.in_tile; n < each.basis.size(); ++n) {
      listed.push_back(each.basis[n] << each.first_coordinate);
    }
  }
  return listed;
}

}  // namespace

TiledJoin plan_tiled_join(const Join& join, Frame& frame, const Frame& branch_frame,
                          int lane_bits) {
  constexpr int kTaskBits = 4, kInnerBitsPerPart = 2;
  const JoinForm& form = join.form;
  const TableView stem = view_of(form.stem, frame, lane_bits);
  const TableView branch = view_of(form.branch, branch_frame, lane_bits);
  const int kept = form.rows + form.batch;
  const int matrix = form.inner + form.columns;
  const auto i = nearest_first(form.rows, {&stem.index[0]});
  const auto j = nearest_first(form.inner, {&stem.index[kept], &branch.index[0]});
  const auto k = nearest_first(form.columns, {&branch.index[form.inner]});
  const auto g = nearest_first(form.batch, {&stem.index[form.rows], &branch.index[matrix]});

  TiledJoin tiled;
  const Shape tile = tiled.tile = tile_shape(form);
  const Shape outer = tiled.outer = {form.rows - tile.rows, form.inner - tile.inner,
                                     form.columns - tile.columns, form.batch - tile.batch};
  tiled.part_bits = std::max(
      0, std::min(kTaskBits - (outer.total() - outer.inner), outer.inner - kInnerBitsPerPart));

  const Axes rows{i, 0, tile.rows};
  const Axes batch{g, form.rows, tile.batch};
  const Axes inner{j, kept, tile.inner};
  tiled.stem = plan_transfer(stem, list_axes({rows, inner, batch}, {inner, rows, batch}),
                             tile.total() - tile.columns);
  const Axes branch_j{j, 0, tile.inner};
  const Axes branch_k{k, form.inner, tile.columns};
  const Axes branch_g{g, matrix, tile.batch};
  tiled.branch = plan_transfer(
      branch, list_axes({branch_j, branch_k, branch_g}, {branch_j, branch_k, branch_g}),
      tile.total() - tile.rows);

  // The result lies tile after tile.
  const Axes columns{k, kept, tile.columns};
  const std::vector<Word> axes = list_axes({rows, columns, batch}, {rows, columns, batch});
  const TableView result{inverse_of(axes), form.result.phases, lane_bits};
  tiled.result = plan_transfer(result, axes, tile.total() - tile.inner);
  frame = {.bits = low_bits(int(axes.size())), .slots = low_bits(int(axes.size()))};
  std::ranges::copy(axes, frame.label.begin());
  frame.index = result.index;
  frame.rename_slots(form.result.states.data(), join.result_coordinates.data());
  return tiled;
}

Transfer plan_matrices(const Join& join, const Frame& branch, int lane_bits) {
  const JoinForm& form = join.form;
  std::vector<Word> axes;
  for (std::size_t c = 0; c < form.branch.states.size(); ++c) axes.push_back(bit(int(c)));
  const int together = std::min(form.columns, ProductOperation::kColumnBitsTogether);
  std::rotate(axes.begin(), axes.begin() + form.inner, axes.begin() + form.inner + together);
  return plan_transfer(view_of(form.branch, branch, lane_bits), axes, int(axes.size()));
}

}  // namespace feynbench
