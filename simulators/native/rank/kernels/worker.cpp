#include "rank/kernels/worker.hpp"

#include <numeric>

#include "rank/kernels/blas.hpp"

namespace feynbench {
namespace {

void measure_buffers(const Program& program, std::size_t vector_bytes,
                     std::vector<std::size_t>& bytes, std::size_t depth = 0) {
  for (const Pass& pass : program.passes) {
    bytes.resize(std::max(bytes.size(), depth + 1));
    bytes[depth] = std::max(bytes[depth], vector_bytes << pass.program.address_bits);
    measure_buffers(pass.program, vector_bytes, bytes, depth + 1);
  }
}

Walk walk(Word base, const std::vector<Word>& carries) {
  return {base, int(carries.size()), carries.data()};
}

}  // namespace

Scratch::Scratch(const Contraction& contraction, const KernelSet& kernels) {
  for (const Stage& stage : contraction.stages) {
    measure_buffers(stage.program, kernels.vector_bytes(), passes);
    if (!stage.join) continue;
    const Transfer* transfers[] = {&stage.join->stem, &stage.join->branch, &stage.join->result};
    for (int i = 0; i < 3; ++i) {
      tiles[i] = std::max({tiles[i], kCacheLine, kernels.entry_bytes << transfers[i]->tile_bits});
    }
  }
}

// Passes and joins never run at the same time, so they share their memory.
std::size_t Scratch::total() const {
  return std::max(std::reduce(passes.begin(), passes.end()), tiles[0] + tiles[1] + tiles[2]);
}

Worker::Worker(const KernelSet& kernels, const Scratch& scratch, std::span<const Table> tables,
               std::span<const Precise> weights)
    : kernels_(kernels),
      tables_(tables),
      weights_(weights),
      memory_(allocate_buffer(scratch.total())) {
  char* next = memory_.get();
  for (std::size_t bytes : scratch.passes) buffers_.push_back(std::exchange(next, next + bytes));
  next = memory_.get();
  for (int i = 0; i < 3; ++i) tiles_[i] = std::exchange(next, next + scratch.tiles[i]);
}

void Worker::run(const Program& program, const Operation& op, char* data, int depth, Word context,
                 int context_shift) {
  const auto negated = [&](const Operation& each) {
    return parity(each.signs >> context_shift & context);
  };
  if (op.kernel == Kernel::kPass) {
    const Pass& pass = program.passes[op.offset];
    Word inner_context = context << std::popcount(pass.blocks);
    Word base = 0;
    do {
      kernels_.gather(buffers_[depth], data, walk(base, pass.gather));
      run_program(pass, depth, inner_context++);
      kernels_.scatter(buffers_[depth], pass.result, data, walk(base, pass.scatter));
      base = (base - pass.blocks) & pass.blocks;
    } while (base);
  } else if (op.kernel == Kernel::kPair) {
    const PairOperation& pair = program.pairs[op.offset];
    kernels_.pair(pair, data, weights_.data(), negated(pair.first) + 2 * negated(pair.second));
  } else if (op.kernel == Kernel::kProduct) {
    const ProductOperation& product = program.products[op.offset];
    kernels_.product(product, data, tables_[product.stage].data, context);
  } else if (op.kernel == Kernel::kPhase) {
    kernels_.phase(program.phases[op.offset], data,
                   context << (context_shift + kernels_.lane_bits));
  } else {
    kernels_.apply(op, data, weights_[op.weight], negated(op));
  }
}

void Worker::run_program(const Pass& pass, int depth, Word context) {
  for (const Operation& op : pass.program.operations) {
    run(pass.program, op, buffers_[depth], depth + 1, context, pass.context_shift);
  }
}

void Worker::run_block(const Pass& pass, char* data, Word block, double factor) {
  const Word base = spread(block, pass.blocks);
  kernels_.load(buffers_[0], data, walk(base, pass.gather), factor);
  run_program(pass, 0, block);
  written += kernels_.store(buffers_[0], pass.result, data, walk(base, pass.scatter));
}

void Worker::sum_tile(const TiledJoin& join, Operand stem, Operand branch, Word tile, Word part,
                      char* sum) {
  const Shape outer = join.outer;
  const Word i = tile & low_bits(outer.rows);
  const Word k_and_g = tile >> outer.rows;
  const Word g = k_and_g >> outer.columns;
  const auto pack = [&](int side, const Transfer& transfer, Operand operand, Word number) {
    if (std::exchange(packed_[side], number) == number) return;
    kernels_.pack(transfer, number, operand.data, tiles_[side], operand.factor);
  };
  const Word count = bit(outer.inner - join.part_bits);
  for (Word n = 0; n < count; ++n) {
    const Word j = part * count + n;
    pack(0, join.stem, stem, j | (i | g << outer.rows) << outer.inner);
    pack(1, join.branch, branch, j | k_and_g << outer.inner);
    if (uses_blas(join, kernels_.precision)) {
      blas_multiply(kernels_.precision, join.tile, tiles_[0], tiles_[1], sum, n > 0);
    } else {
      kernels_.multiply(join.tile, tiles_[0], tiles_[1], sum, n > 0);
    }
  }
}

}  // namespace feynbench
