// The arithmetic of a contraction, for one instruction set and one precision.
#pragma once

#include <string_view>

#include "rank/compile/program.hpp"
#include "rank/compile/tiled_join.hpp"
#include "rank/kernels/drift.hpp"

namespace feynbench {

// Python names these, and passes their numbers.
enum class Precision { kSingle, kDouble, kDoubleDouble };

// The largest relative error of one operation.
constexpr double unit_roundoff(Precision precision) {
  constexpr double kRoundoffs[] = {0x1p-24, 0x1p-53, kDoubleDoubleRounding};
  return kRoundoffs[int(precision)];
}

// The addresses base ⊕ span(directions), in counting order.
struct Walk {
  Word base;
  int dimension;
  const Word* carries;
};

struct KernelSet {
  const char* name;
  Precision precision;
  int lane_bits;
  std::size_t entry_bytes;
  double slowdown;  // Its times, relative to those of plan/prices.hpp.

  void (*start)(void* data, const Precise& value);
  Precise (*read)(const void* data, Word index);

  // The kernels from kMultiply to kExchange.
  void (*apply)(const Operation&, void* data, const Precise& weight, bool negated);
  // `negated` has a bit for each of the two operations.
  void (*pair)(const PairOperation&, void* data, const Precise* weights, unsigned negated);
  // `first` is the index of the first entry, context included.
  void (*phase)(const PhaseOperation&, void* data, Word first);
  // Null in double-double, where every join goes by tiles.
  void (*product)(const ProductOperation&, void* data, const void* matrices, Word context);

  // The two halves of kRescale: the size of the entries, and a product with each entry.
  Size (*measure)(const Operation&, void* data);
  void (*scale)(const Operation&, void* data, double factor);

  // Copies between two buffers.
  void (*gather)(void* buffer, const void* data, const Walk&);
  void (*scatter)(const void* buffer, Word addresses, void* data, const Walk&);
  // Copies from main memory with a factor, and back to it, returning the size.
  void (*load)(void* buffer, const void* data, const Walk&, double factor);
  Size (*store)(const void* buffer, Word addresses, void* data, const Walk&);

  // The same for tile `number` of a table.
  void (*pack)(const Transfer&, Word number, const void* table, void* tile, double factor);
  Size (*unpack)(const Transfer&, Word number, const void* tile, void* table);
  // result = stem · branch, or += if `accumulate`, by plain loops.
  void (*multiply)(Shape, const void* stem, const void* branch, void* result, bool accumulate);
  void (*add)(void* tile, const void* other, std::size_t entries);

  std::size_t vector_bytes() const { return entry_bytes << lane_bits; }
};

// Single precision, then double.
extern const KernelSet kPortableKernels[2], kAvx2Kernels[2], kAvx512Kernels[2];
extern const KernelSet kPortableDoubleDouble, kAvx2DoubleDouble;

// The instruction sets that this processor runs, the fastest first.
std::vector<std::string_view> instruction_sets();

// The kernels of that instruction set, or of the fastest one if this processor lacks it.
const KernelSet& kernels_for(std::string_view instruction_set, Precision precision);

// `caches` count entries of double precision.
Target target_of(const KernelSet& kernels, std::vector<Cache> caches);

}  // namespace feynbench
