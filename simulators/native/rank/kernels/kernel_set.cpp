#include "rank/kernels/kernel_set.hpp"

namespace feynbench {
namespace {

std::vector<const KernelSet*> supported_pairs() {
  std::vector<const KernelSet*> pairs;
#ifdef FEYNBENCH_X86_KERNELS
#ifdef FEYNBENCH_EMULATES_AVX512
  pairs.push_back(kAvx512Kernels);
#else
  if (__builtin_cpu_supports("avx512f")) pairs.push_back(kAvx512Kernels);
#endif
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    pairs.push_back(kAvx2Kernels);
  }
#endif
  pairs.push_back(kPortableKernels);
  return pairs;
}

}  // namespace

std::vector<std::string_view> instruction_sets() {
  std::vector<std::string_view> names;
  for (const KernelSet* pair : supported_pairs()) names.push_back(pair->name);
  return names;
}

const KernelSet& kernels_for(std::string_view instruction_set, Precision precision) {
  const std::vector<const KernelSet*> pairs = supported_pairs();
  const auto named = std::ranges::find(pairs, instruction_set, &KernelSet::name);
  const KernelSet* pair = named == pairs.end() ? pairs[0] : *named;
  if (precision != Precision::kDoubleDouble) return pair[precision == Precision::kDouble];
#ifdef FEYNBENCH_X86_KERNELS
  const bool has_avx2 = std::ranges::count(pairs, &kAvx2Kernels[0]) > 0;
  if (has_avx2 && pair != kPortableKernels) return kAvx2DoubleDouble;
#endif
  return kPortableDoubleDouble;
}

Target target_of(const KernelSet& kernels, std::vector<Cache> caches) {
  const bool single = kernels.precision == Precision::kSingle;
  for (Cache& cache : caches) {
    cache.bits += single;
    cache.contiguous_bits += single;
  }
  return {kernels.lane_bits, single ? 80.0 : 800.0, kernels.product != nullptr, std::move(caches)};
}

}  // namespace feynbench
