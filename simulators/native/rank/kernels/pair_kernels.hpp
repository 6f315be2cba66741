// Two operations at once, on four vectors that stay in registers in between.
#pragma once

#include "rank/kernels/vectors.hpp"

namespace feynbench {
namespace {

template <class Lanes>
struct PairKernels {
  using V = Vectors<Lanes>;
  using Vector = typename V::Vector;
  using Weight = typename V::Weight;

  // Permutes the lanes of both by ⊕ offset. The branches go the same way all through a loop.
  template <unsigned kBit = 1>
  static void permute(Vector& a, Vector& b, unsigned offset) {
    if constexpr (kBit < V::kLanes) {
      if (offset < kBit) return;
      if (offset & kBit) {
        a = V::template permuted<kBit>(a);
        b = V::template permuted<kBit>(b);
      }
      permute<2 * kBit>(a, b, offset);
    }
  }

  template <Kernel kKernel>
  static void mix(Vector& u, Vector& v, const Weight& t, const Weight& partner) {
    const Vector a = u;
    if constexpr (kKernel == Kernel::kGrow) {
      v = t.times(a);
    } else if constexpr (kKernel == Kernel::kRotate) {
      u = partner.times_plus(v, a);
      v = t.times_plus(a, v);
    } else {
      u = a + v;
      v = t.times(a - v);
    }
  }

  // The weights of one operation on its two pairs, at a group whose own sign is `negated`.
  struct Weights {
    const Weight* of[4];

    Weights(const Weight* both_signs, bool negated, bool second_flips, bool partner_flips) {
      for (int i = 0; i < 4; ++i) {
        of[i] = &both_signs[negated ^ (i >= 2 && second_flips) ^ (i % 2 && partner_flips)];
      }
    }
  };

  template <Kernel kFirst, Kernel kSecond>
  [[gnu::flatten, gnu::noinline]] static void run(const PairOperation& pair, void* data,
                                                  const Precise* weights, unsigned negated) {
    const Operation& first = pair.first;
    const Operation& second = pair.second;
    Weight table[2][2];
    for (int which = 0; which < 2; ++which) {
      const Operation& op = which ? second : first;
      for (bool flipped : {false, true}) {
        const auto signs = V::signs(op.lane_signs, flipped != (negated >> which & 1));
        table[which][flipped] = Weight::of(weights[op.weight], signs);
      }
    }
    const bool crossed = pair.crossed;
    const unsigned first_lanes = first.lane_offset;
    const unsigned second_lanes = second.lane_offset;
    const Word across = second.offset ^ (crossed ? first.offset : 0);
    const bool first_flips = parity(first.signs & across);
    const bool second_flips = parity(second.signs & first.offset);
    // Offsets in bytes save a shift for each access.
    const Word to_first = first.offset * sizeof(Vector);
    const Word to_across = across * sizeof(Vector);
    const Word to_second = second.offset * sizeof(Vector);
    char* bytes = static_cast<char*>(data);
    const auto at = [&](Word offset) -> Vector& {
      return *reinterpret_cast<Vector*>(bytes + offset);
    };
    const std::uint32_t* end = pair.inner.data() + pair.inner_count;
    Word outer = 0;
    do {
      const Weights a(table[0], parity(outer & first.signs), first_flips, first.partner_flips);
      const Weights b(table[1], parity(outer & second.signs), second_flips, second.partner_flips);
      for (const std::uint32_t* inner = pair.inner.data(); inner != end; ++inner) {
        const Word base = (outer ^ *inner) * sizeof(Vector);
        Vector x0 = at(base);
        Vector x2 = at(base ^ to_across);
        Vector x1;
        Vector x3;
        if constexpr (kFirst != Kernel::kGrow) {
          x1 = at(base ^ to_first);
          x3 = at(base ^ to_across ^ to_first);
          permute(x1, x3, first_lanes);
        }
        mix<kFirst>(x0, x1, *a.of[0], *a.of[1]);
        mix<kFirst>(x2, x3, *a.of[2], *a.of[3]);
        if (crossed) std::swap(x2, x3);
        permute(x2, x3, second_lanes);
        mix<kSecond>(x0, x2, *b.of[0], *b.of[1]);
        mix<kSecond>(x1, x3, *b.of[2], *b.of[3]);
        at(base) = x0;
        at(base ^ to_first) = x1;
        if constexpr (kSecond != Kernel::kFold) {
          at(base ^ to_second) = x2;
          at(base ^ to_second ^ to_first) = x3;
        }
      }
      outer = (outer - pair.outer) & pair.outer;
    } while (outer);
  }

  template <Kernel kFirst>
  static void run_after(const PairOperation& pair, void* data, const Precise* weights,
                        unsigned negated) {
    switch (pair.second.kernel) {
      case Kernel::kButterfly:
        return run<kFirst, Kernel::kButterfly>(pair, data, weights, negated);
      case Kernel::kRotate:
        return run<kFirst, Kernel::kRotate>(pair, data, weights, negated);
      default:
        return run<kFirst, Kernel::kFold>(pair, data, weights, negated);
    }
  }

  static void apply(const PairOperation& pair, void* data, const Precise* weights,
                    unsigned negated) {
    switch (pair.first.kernel) {
      case Kernel::kButterfly:
        return run_after<Kernel::kButterfly>(pair, data, weights, negated);
      case Kernel::kRotate:
        return run_after<Kernel::kRotate>(pair, data, weights, negated);
      default:
        return run_after<Kernel::kGrow>(pair, data, weights, negated);
    }
  }
};

}  // namespace
}  // namespace feynbench
