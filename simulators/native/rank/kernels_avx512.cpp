#include "rank/kernels.hpp"

namespace feynbench {

constinit const KernelSet kAvx512Kernels = Kernels<SimdLanes<3>>::set("avx512", 0.7e-9);

}  // namespace feynbench
