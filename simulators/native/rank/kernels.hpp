// The kernels, written once over an arithmetic `Lanes`.
//
// Each kernels_*.cpp compiles this file with its own flags. Nothing here has external linkage,
// or the linker could hand one instruction set's code to another's caller.
#pragma once

#include "rank/kernel_set.hpp"

namespace feynbench {
namespace {

// 2^kLaneBits doubles in a register.
template <int kLaneBits>
struct SimdLanes {
  static constexpr int kBits = kLaneBits;
  typedef double Real __attribute__((vector_size(8 << kLaneBits)));
  using Factor = Real;

  static double lane(const auto& value, int index) { return value[index]; }

  template <class Lane>
  static Real build(Lane lane) {
    return build(lane, std::make_integer_sequence<int, 1 << kBits>());
  }

  template <class Lane, int... kIndex>
  static Real build(Lane lane, std::integer_sequence<int, kIndex...>) {
    return Real{lane(kIndex)...};
  }
};

template <class Lanes>
struct Kernels {
  using Real = typename Lanes::Real;
  using Factor = typename Lanes::Factor;
  static constexpr int kLanes = 1 << Lanes::kBits;

  // Real and imaginary parts lie in separate registers, so products need no shuffles.
  struct Vector {
    Real re, im;
    Vector(Real re, Real im) : re(re), im(im) {}
    // Left to itself, GCC copies the pair in 16-byte pieces through the stack.
    Vector(const Vector& other) : re(other.re), im(other.im) {}
    void operator=(const Vector& other) { re = other.re, im = other.im; }
    Vector operator+(const Vector& other) const { return {re + other.re, im + other.im}; }
    Vector operator-(const Vector& other) const { return {re - other.re, im - other.im}; }
  };

  struct Weight {
    Factor re, im;
    Vector times(const Vector& v) const { return {v.re * re - v.im * im, v.im * re + v.re * im}; }
    Vector times_plus(const Vector& v, const Vector& u) const {
      return {u.re + v.re * re - v.im * im, u.im + v.im * re + v.re * im};
    }
  };

  template <unsigned kOffset>
  static Vector permuted(const Vector& v) {
    if constexpr (kOffset == 0) {
      return v;
    } else {
      return {Lanes::build([&](int i) { return v.re[i ^ kOffset]; }),
              Lanes::build([&](int i) { return v.im[i ^ kOffset]; })};
    }
  }

  // The lanes of `clear` whose number lacks kBit, and those of `set` whose number has it.
  template <unsigned kBit>
  static Vector blended(const Vector& clear, const Vector& set) {
    return {Lanes::build([&](int i) { return i & kBit ? set.re[i] : clear.re[i]; }),
            Lanes::build([&](int i) { return i & kBit ? set.im[i] : clear.im[i]; })};
  }

  // Row m holds (−1)^(m·i) in lane i.
  struct LaneSigns {
    alignas(Factor) double rows[kLanes][kLanes];
  };
  static constexpr LaneSigns kLaneSigns = [] {
    LaneSigns signs{};
    for (unsigned i = 0; i < kLanes * kLanes; ++i) {
      signs.rows[i / kLanes][i % kLanes] = parity(i / kLanes & i % kLanes) ? -1 : 1;
    }
    return signs;
  }();

  // Calls body(u, v, t, t') at each address of the operation.
  template <class Body>
  static void for_each_pair(const Operation& op, void* data, bool negated, Body body) {
    Factor lane_signs;
    __builtin_memcpy(&lane_signs, kLaneSigns.rows[op.lane_signs], sizeof(Factor));
    const auto weight = [&](unsigned flipped) {
      const double sign = 1 - 2 * int(flipped ^ negated);
      return Weight{lane_signs * (sign * op.weight.real()), lane_signs * (sign * op.weight.imag())};
    };
    // Masks in bytes save a shift for each access.
    const Word all = op.addresses * sizeof(Vector), offset = op.offset * sizeof(Vector);
    const Word signs = op.signs * sizeof(Vector) & all;
    char* bytes = static_cast<char*>(data);
    const auto visit = [&](Word at, const Weight& t, const Weight& partner) {
      body(*reinterpret_cast<Vector*>(bytes + at),
           *reinterpret_cast<Vector*>(bytes + (at ^ offset)), t, partner);
    };
    const Weight even = weight(0), even_partner = weight(op.partner_flips);
    if (!all) return visit(0, even, even_partner);

    // Addresses go two at a time, one of each sign if both occur, so the weights stay in registers.
    const Word twin = signs ? signs & -signs : all & -all, mask = all ^ twin;
    const Weight odd = weight(signs != 0), odd_partner = weight((signs != 0) ^ op.partner_flips);
    Word at = 0;
    do {
      const Word first = at | (-Word(__builtin_parityll(at & signs)) & twin);
      visit(first, even, even_partner);
      visit(first ^ twin, odd, odd_partner);
      at = (at - mask) & mask;
    } while (at);
  }

  template <unsigned kOffset = 0>
  static void apply(const Operation& op, void* data, bool negated) {
    if constexpr (kOffset + 1 < kLanes) {
      if (op.lane_offset != kOffset) return apply<kOffset + 1>(op, data, negated);
    }
    const auto run = [&](auto body) { for_each_pair(op, data, negated, body); };
    switch (op.kernel) {
      case Kernel::kMultiply:
        return run([](Vector& u, Vector&, const Weight&, const Weight& partner) {
          u = partner.times_plus(permuted<kOffset>(u), u);
        });
      case Kernel::kRotate:
        return run([](Vector& u, Vector& v, const Weight& t, const Weight& partner) {
          const Vector a = u, b = permuted<kOffset>(v);
          const Vector new_u = partner.times_plus(b, a), new_v = t.times_plus(a, b);
          u = new_u, v = new_v;
        });
      case Kernel::kGrow:
        return run([](Vector& u, Vector& v, const Weight& t, const Weight&) { v = t.times(u); });
      case Kernel::kButterfly:
        return run([](Vector& u, Vector& v, const Weight& t, const Weight&) {
          const Vector a = u, b = permuted<kOffset>(v);
          v = t.times(a - b), u = a + b;
        });
      case Kernel::kFold:
        return run([](Vector& u, Vector& v, const Weight&, const Weight&) {
          u = u + permuted<kOffset>(v);
        });
      default:
        if constexpr (kOffset != 0 && (kOffset & (kOffset - 1)) == 0) {
          run([](Vector& u, Vector& v, const Weight&, const Weight&) {
            const Vector a = u, b = v;
            u = blended<kOffset>(a, permuted<kOffset>(b));
            v = blended<kOffset>(permuted<kOffset>(a), b);
          });
        }
    }
  }

  static double largest(const Operation& op, void* data) {
    double found = 0;
    for_each_pair(op, data, false, [&](Vector& u, Vector&, const Weight&, const Weight&) {
      for (unsigned i = 0; i < kLanes; ++i) {
        const double size =
            __builtin_fabs(Lanes::lane(u.re, i)) + __builtin_fabs(Lanes::lane(u.im, i));
        if (!(i & ~op.lane_offset) && size > found) found = size;  // Idle lanes hold anything.
      }
    });
    return found;
  }

  static void scale(const Operation& op, void* data, double factor) {
    for_each_pair(op, data, false, [&](Vector& u, Vector&, const Weight&, const Weight&) {
      u = {u.re * factor, u.im * factor};
    });
  }

  // Calls copy(address) along the walk. Main memory is asked for its lines some way ahead.
  template <class Copy>
  static void follow(const Walk& walk, const Vector* data, bool prefetch, Copy copy) {
    constexpr Word kAhead = 2048 / sizeof(Vector);
    const Word count = Word{1} << walk.dimension;
    const auto advance = [&](Word& at, Word i) { at ^= walk.carries[__builtin_ctzll(i + 1)]; };
    Word at = walk.base, i = 0;
    if (prefetch && count > kAhead) {
      Word ahead = at;
      for (Word j = 0; j < kAhead; ++j) advance(ahead, j);
      for (; i < count - kAhead; advance(at, i), advance(ahead, i + kAhead), ++i) {
        for (std::size_t line = 0; line < sizeof(Vector); line += 64) {
          __builtin_prefetch(reinterpret_cast<const char*>(data + ahead) + line, 0, 2);
        }
        copy(at);
      }
    }
    for (; i < count; advance(at, i), ++i) copy(at);
  }

  static void gather(void* buffer, const void* data, const Walk& walk, bool prefetch) {
    Vector* to = static_cast<Vector*>(buffer);
    const Vector* from = static_cast<const Vector*>(data);
    follow(walk, from, prefetch, [&](Word at) { *to++ = from[at]; });
  }

  static void scatter(const void* buffer, Word addresses, void* data, const Walk& walk,
                      bool prefetch) {
    const Vector* from = static_cast<const Vector*>(buffer);
    Vector* to = static_cast<Vector*>(data);
    Word source = 0;
    follow(walk, to, prefetch, [&](Word at) {
      to[at] = from[source];
      source = (source - addresses) & addresses;
    });
  }

  static void start(void* data) {
    *static_cast<Vector*>(data) = {Real{Lanes::build([](int) { return 1.0; })}, Real{}};
  }

  static Complex result(const void* data) {
    const Vector& first = *static_cast<const Vector*>(data);
    return {Lanes::lane(first.re, 0), Lanes::lane(first.im, 0)};
  }

  static constexpr KernelSet set(const char* name, double seconds_per_entry) {
    return {name,  Lanes::kBits, sizeof(Vector), seconds_per_entry,
            start, result,       apply<0>,       largest,
            scale, gather,       scatter};
  }
};

}  // namespace
}  // namespace feynbench
