#include "rank/kernels/kernels.hpp"

namespace feynbench {

constinit const KernelSet kAvx512Kernels[2] = {kernel_set<SimdLanes<float, 4>>("avx512", 0.55),
                                               kernel_set<SimdLanes<double, 3>>("avx512", 1)};

}  // namespace feynbench
