// The kernels of single steps: each works on pairs of vectors, in place.
#pragma once

#include "rank/kernels/vectors.hpp"

namespace feynbench {
namespace {

template <class Lanes>
struct StepKernels {
  using V = Vectors<Lanes>;
  using Vector = typename V::Vector;
  using Weight = typename V::Weight;
  using Plain = typename V::Plain;

  // Calls body(u, v, t, t') at each address of the operation.
  template <class Body>
  static void for_each_pair(const Operation& op, void* data, const Precise& w, bool negated,
                            Body body) {
    const auto weight = [&](bool flipped) {
      return Weight::of(w, V::signs(op.lane_signs, flipped != negated));
    };
    // Masks in bytes save a shift for each access.
    const Word all = op.addresses * sizeof(Vector);
    const Word offset = op.offset * sizeof(Vector);
    const Word signs = op.signs * sizeof(Vector) & all;
    char* bytes = static_cast<char*>(data);
    const auto visit = [&](Word at, const Weight& t, const Weight& partner) {
      body(*reinterpret_cast<Vector*>(bytes + at),
           *reinterpret_cast<Vector*>(bytes + (at ^ offset)), t, partner);
    };
    const Weight even = weight(false);
    const Weight even_partner = weight(op.partner_flips);
    if (!all) return visit(0, even, even_partner);

    // Addresses go two at a time, one of each sign if both occur, so the weights stay in registers.
    const Word twin = signs ? signs & -signs : all & -all;
    const Word mask = all ^ twin;
    const Weight odd = weight(signs != 0);
    const Weight odd_partner = weight((signs != 0) != op.partner_flips);
    Word at = 0;
    do {
      const Word first = at | (-Word(parity(at & signs)) & twin);
      visit(first, even, even_partner);
      visit(first ^ twin, odd, odd_partner);
      at = (at - mask) & mask;
    } while (at);
  }

  template <unsigned kOffset>
  [[gnu::flatten, gnu::noinline]] static void apply_with(const Operation& op, void* data,
                                                         const Precise& weight, bool negated) {
    const auto run = [&](auto body) { for_each_pair(op, data, weight, negated, body); };
    const auto permuted = [](const Vector& v) { return V::template permuted<kOffset>(v); };
    switch (op.kernel) {
      case Kernel::kMultiply:
        return run([&](Vector& u, Vector&, const Weight&, const Weight& partner) {
          u = partner.times_plus(permuted(u), u);
        });
      case Kernel::kRotate:
        return run([&](Vector& u, Vector& v, const Weight& t, const Weight& partner) {
          const Vector a = u;
          const Vector b = permuted(v);
          u = partner.times_plus(b, a);
          v = t.times_plus(a, b);
        });
      case Kernel::kButterfly:
        return run([&](Vector& u, Vector& v, const Weight& t, const Weight&) {
          const Vector a = u;
          const Vector b = permuted(v);
          v = t.times(a - b);
          u = a + b;
        });
      case Kernel::kFold:
        return run(
            [&](Vector& u, Vector& v, const Weight&, const Weight&) { u = u + permuted(v); });
      case Kernel::kPermute:
        return run([&](Vector&, Vector& v, const Weight&, const Weight&) { v = permuted(v); });
      default:
        if constexpr (kOffset == 0) {  // kGrow.
          run([](Vector& u, Vector& v, const Weight& t, const Weight&) { v = t.times(u); });
        } else if constexpr (std::has_single_bit(kOffset)) {  // kExchange.
          run([&](Vector& u, Vector& v, const Weight&, const Weight&) {
            const Vector a = u;
            const Vector b = v;
            u = V::template blended<kOffset>(a, permuted(b));
            v = V::template blended<kOffset>(permuted(a), b);
          });
        }
    }
  }

  template <unsigned kOffset = 0>
  static void apply(const Operation& op, void* data, const Precise& weight, bool negated) {
    if constexpr (kOffset + 1 < V::kLanes) {
      if (op.lane_offset != kOffset) return apply<kOffset + 1>(op, data, weight, negated);
    }
    apply_with<kOffset>(op, data, weight, negated);
  }

  template <class Visit>
  static void for_each_vector(const Operation& op, void* data, Visit visit) {
    Word at = 0;
    do {
      visit(static_cast<Vector*>(data)[at]);
      at = (at - op.addresses) & op.addresses;
    } while (at);
  }

  [[gnu::flatten]] static Size measure(const Operation& op, void* data) {
    typename V::Sizes sizes;
    for_each_vector(op, data, [&](const Vector& v) { sizes.add(v); });
    return sizes.over(op.lane_offset);
  }

  [[gnu::flatten]] static void scale(const Operation& op, void* data, double factor) {
    for_each_vector(op, data, [&](Vector& v) { v = v.scaled(Plain(factor)); });
  }
};

}  // namespace
}  // namespace feynbench
