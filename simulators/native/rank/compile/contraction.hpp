// A whole tree, compiled: stages that each make one table, and where the tables lie in memory.
#pragma once

#include <optional>

#include "rank/compile/program.hpp"
#include "rank/compile/tiled_join.hpp"

namespace feynbench {

// A piece of a stem that works in one array. A product too large for a pass begins a new one.
struct Stage {
  // The array starts as this join of the first two inputs, or else as the number 1.
  std::unique_ptr<TiledJoin> join;
  std::vector<int> inputs;  // The stages that it uses up.
  Program program;
  Word bits = 0;  // The index bits in use at the end.
  // If the table is the small side of a product, it is finally copied to matrices.
  std::unique_ptr<Transfer> matrices;
  // A large array has a place in the arena, so that its pages are faulted in once for all.
  std::optional<std::size_t> arena_offset;
};

struct Contraction {
  std::vector<Stage> stages;  // The root's is the last.
  std::vector<int> schedule;  // The order in which they run.
  std::vector<Word> outputs;  // For each bit of a batch's index, its direction in the last table.
  long exponent = 0;          // The sum is 2^exponent times the last table.
  double work = 0;            // In the units of Operation::work.
  double roundings = 0;       // About how many an entry of the last table has been through.
  std::size_t arena_bytes = 0;
  double other_bytes = 0;  // The most that is in use outside the arena at one time.
};

// `weights` are numbered as in a Step.
Contraction compile_tree(const Network& network, const Tree& tree, std::span<const Precise> weights,
                         const Target& target, std::size_t entry_bytes);

double work_of(const TiledJoin& join, int lane_bits);

}  // namespace feynbench
