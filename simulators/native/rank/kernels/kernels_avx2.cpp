#include "rank/kernels/kernels.hpp"

namespace feynbench {

constinit const KernelSet kAvx2Kernels[2] = {kernel_set<SimdLanes<float, 3>>("avx2", 0.55),
                                             kernel_set<SimdLanes<double, 2>>("avx2", 1)};

}  // namespace feynbench
