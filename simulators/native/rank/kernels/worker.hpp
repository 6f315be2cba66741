// One thread's share of a contraction: blocks of a pass, and tiles of a join.
#pragma once

#include "rank/compile/contraction.hpp"
#include "rank/kernels/buffer.hpp"
#include "rank/kernels/kernel_set.hpp"

namespace feynbench {

// A table in memory. It stands for its entries times 2^exponent.
struct Table {
  char* data = nullptr;
  long exponent = 0;
  std::optional<double> largest = {};  // The size of its largest entry, if that is known.
  Drift drift = {};
  Buffer owned = nullptr;  // Unless it lies in the arena.
};

// The bytes of the buffers that each thread needs.
struct Scratch {
  std::vector<std::size_t> passes;     // At each depth of nesting.
  std::array<std::size_t, 3> tiles{};  // Of the stem, the branch and the result.

  Scratch(const Contraction& contraction, const KernelSet& kernels);
  std::size_t total() const;
};

// One operand of a tiled join.
struct Operand {
  const char* data;
  double factor;
};

class Worker {
 public:
  // `tables` has one entry for each stage, and `weights` are numbered as in a Step.
  Worker(const KernelSet& kernels, const Scratch& scratch, std::span<const Table> tables,
         std::span<const Precise> weights);

  // Runs any operation but kMeasure and kRescale, in the array or in the buffer `depth` levels
  // below it.
  void run(const Program& program, const Operation& op, char* data, int depth = 0, Word context = 0,
           int context_shift = 0);

  // Runs one block of a pass on the array, whose entries are first multiplied by `factor`.
  void run_block(const Pass& pass, char* data, Word block, double factor);

  // Sums one part of one tile of a join's result into `sum`.
  void sum_tile(const TiledJoin& join, Operand stem, Operand branch, Word tile, Word part,
                char* sum);

  // To be called before each join.
  void forget_tiles() { packed_ = {~Word{0}, ~Word{0}}; }

  char* result_tile() const { return tiles_[2]; }

  Size written;  // Of the entries that it has written to the array.

 private:
  void run_program(const Pass& pass, int depth, Word context);

  const KernelSet& kernels_;
  std::span<const Table> tables_;
  std::span<const Precise> weights_;
  Buffer memory_;
  std::vector<char*> buffers_;
  std::array<char*, 3> tiles_{};
  std::array<Word, 2> packed_{};  // The numbers of the tiles of the stem and the branch.
};

}  // namespace feynbench
