// Runs a compiled sweep.
#pragma once

#include "rank/kernel_set.hpp"

namespace feynbench {

// Called often, from the calling thread, with the fraction done. It throws to stop the work.
using Progress = std::function<void(double)>;

// The bytes that `sweep` allocates.
double sweep_bytes(const Program& program, const KernelSet& kernels, int threads);

// The sum over all slices. The result does not depend on `threads`.
Scaled sweep(const Program& program, std::span<const SlicedVertex> sliced, const KernelSet& kernels,
             int threads, const Progress& progress);

}  // namespace feynbench
