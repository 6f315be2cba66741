// Collects the kernels of one arithmetic `Lanes` in a KernelSet.
#pragma once

#include "rank/kernels/copy_kernels.hpp"
#include "rank/kernels/pair_kernels.hpp"
#include "rank/kernels/product_kernels.hpp"
#include "rank/kernels/step_kernels.hpp"
#include "rank/kernels/tile_kernels.hpp"

namespace feynbench {
namespace {

template <class Lanes>
[[gnu::flatten]] void start(void* data, const Precise& value) {
  using V = Vectors<Lanes>;
  const auto [re, im] = V::Weight::of(value, V::signs(0, false));
  *static_cast<typename V::Vector*>(data) = {re, im};
}

template <class Lanes>
[[gnu::flatten]] Precise read(const void* data, Word index) {
  const Word offset = real_offset(index, Lanes::kBits);
  return {Lanes::precise(Lanes::load(data, offset)),
          Lanes::precise(Lanes::load(data, offset + bit(Lanes::kBits)))};
}

template <class Lanes>
constexpr KernelSet kernel_set(const char* name, double slowdown) {
  using Steps = StepKernels<Lanes>;
  using Copies = CopyKernels<Lanes>;
  using Tiles = TileKernels<Lanes>;
  KernelSet set{.name = name,
                .precision = Lanes::kPrecision,
                .lane_bits = Lanes::kBits,
                .entry_bytes = 2 * sizeof(typename Lanes::Number),
                .slowdown = slowdown,
                .start = start<Lanes>,
                .read = read<Lanes>,
                .apply = Steps::template apply<>,
                .pair = PairKernels<Lanes>::apply,
                .phase = nullptr,
                .product = nullptr,
                .measure = Steps::measure,
                .scale = Steps::scale,
                .gather = Copies::gather,
                .scatter = Copies::scatter,
                .load = Copies::load,
                .store = Copies::store,
                .pack = Tiles::pack,
                .unpack = Tiles::unpack,
                .multiply = Tiles::multiply,
                .add = Tiles::add};
  if constexpr (Lanes::kPrecision != Precision::kDoubleDouble) {
    set.phase = ProductKernels<Lanes>::phase;
    set.product = ProductKernels<Lanes>::product;
  }
  return set;
}

}  // namespace
}  // namespace feynbench
