#include "rank/kernels/kernels.hpp"

namespace feynbench {

// Vectors of 16 bytes are native on every x86-64 and ARM64, and the compiler splits them elsewhere.
constinit const KernelSet kPortableKernels[2] = {kernel_set<SimdLanes<float, 2>>("portable", 1.1),
                                                 kernel_set<SimdLanes<double, 1>>("portable", 2)};

}  // namespace feynbench
