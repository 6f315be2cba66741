// The arithmetic of a sweep, for one instruction set or precision.
#pragma once

#include "rank/program.hpp"

namespace feynbench {

// The addresses base ⊕ span(directions), in counting order.
struct Walk {
  Word base = 0;
  int dimension = 0;
  const Word* carries = nullptr;  // Entry j: the sum of directions 0 to j.
};

struct KernelSet {
  const char* name;
  int lane_bits;
  std::size_t vector_bytes;
  double seconds_per_entry;  // A typical time of one step on one entry, for predictions.
  void (*start)(void* data);
  Complex (*result)(const void* data);
  // Every kernel but kRescale and kPass. `negated` flips the sign of the weight.
  void (*apply)(const Operation&, void* data, bool negated);
  // The two halves of kRescale: the size of the largest entry, and a product with each entry.
  double (*largest)(const Operation&, void* data);
  void (*scale)(const Operation&, void* data, double factor);
  void (*gather)(void* buffer, const void* data, const Walk&, bool prefetch);
  void (*scatter)(const void* buffer, Word addresses, void* data, const Walk&, bool prefetch);
};

extern const KernelSet kPortableKernels, kAvx2Kernels, kAvx512Kernels, kDoubleDoubleKernels;

// The double-precision sets that this processor runs, the fastest first.
std::vector<const KernelSet*> supported_kernel_sets();

}  // namespace feynbench
