#include "rank/kernels/double_double_lanes.hpp"
#include "rank/kernels/kernels.hpp"

namespace feynbench {

constinit const KernelSet kPortableDoubleDouble = kernel_set<DoubleDoubleLanes<1>>("portable", 60);

}  // namespace feynbench
