#include "rank/kernels.hpp"

namespace feynbench {

// Two lanes are native on every x86-64 and ARM64, and the compiler splits them elsewhere.
constinit const KernelSet kPortableKernels = Kernels<SimdLanes<1>>::set("portable", 2e-9);

std::vector<const KernelSet*> supported_kernel_sets() {
  std::vector<const KernelSet*> sets;
#ifdef FEYNBENCH_X86_KERNELS
  if (__builtin_cpu_supports("avx512f")) sets.push_back(&kAvx512Kernels);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    sets.push_back(&kAvx2Kernels);
#endif
  sets.push_back(&kPortableKernels);
  return sets;
}

}  // namespace feynbench
