#include "rank/kernels.hpp"

namespace feynbench {

constinit const KernelSet kAvx2Kernels = Kernels<SimdLanes<2>>::set("avx2", 1.4e-9);

}  // namespace feynbench
