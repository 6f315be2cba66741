#include "rank/kernels.hpp"

namespace feynbench {

constinit const KernelSet kAvx2Kernels = Kernels<SimdLanes<2>>::set("avx2", 0.8e-9);

}  // namespace feynbench
