#include "rank/kernels/double_double_lanes.hpp"
#include "rank/kernels/kernels.hpp"

namespace feynbench {

constinit const KernelSet kAvx2DoubleDouble = kernel_set<DoubleDoubleLanes<2>>("avx2", 20);

}  // namespace feynbench
