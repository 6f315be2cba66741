// Vectors of complex numbers, over an arithmetic `Lanes`.
//
// Each kernels_*.cpp compiles this header and those built on it with its own flags. Nothing in them
// has external linkage, and their entry points inline all that they call, or the linker could hand
// one instruction set's code to another's caller.
#pragma once

#include "rank/kernels/kernel_set.hpp"

namespace feynbench {
namespace {

// 2^kLaneBits numbers of type Scalar in a register.
template <class Scalar, int kLaneBits>
struct SimdLanes {
  static constexpr int kBits = kLaneBits;
  static constexpr Precision kPrecision =
      sizeof(Scalar) == 4 ? Precision::kSingle : Precision::kDouble;
  using Number = Scalar;  // One real part.
  using Plain = Scalar;   // One lane of a Factor.
  using Sum = double;     // For long sums.
  typedef Scalar Real __attribute__((vector_size(sizeof(Scalar) << kLaneBits)));
  using Factor = Real;

  static Plain plain(Number number) { return number; }
  static Factor rounded(const Real& value) { return value; }
  static DoubleDouble precise(Number number) { return {number}; }
  static Real spread(Factor signs, DoubleDouble number) { return signs * Plain(number.high); }

  // Lane i is choose(a, b, i).
  static Real shuffled(const Real& a, const Real& b, auto choose) {
    return build([&](int i) { return choose(a, b, i); });
  }

  // The offset counts real numbers.
  static Number load(const void* table, Word offset) {
    return static_cast<const Number*>(table)[offset];
  }
  static void store(void* table, Word offset, Number number) {
    static_cast<Number*>(table)[offset] = number;
  }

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
struct Vectors {
  using Real = typename Lanes::Real;
  using Factor = typename Lanes::Factor;
  using Plain = typename Lanes::Plain;
  static constexpr int kLanes = 1 << Lanes::kBits;

  // Real and imaginary parts lie in separate registers, so products need no shuffles.
  struct Vector {
    Real re, im;

    Vector() = default;
    Vector(Real re, Real im) : re(re), im(im) {}
    // Left to itself, GCC copies the pair in 16-byte pieces through the stack.
    Vector(const Vector& other) : re(other.re), im(other.im) {}
    void operator=(const Vector& other) {
      re = other.re;
      im = other.im;
    }
    Vector operator+(const Vector& other) const { return {re + other.re, im + other.im}; }
    Vector operator-(const Vector& other) const { return {re - other.re, im - other.im}; }
    Vector scaled(const auto& factor) const { return {re * factor, im * factor}; }
  };

  struct Weight {
    Real re, im;

    static Weight of(const Precise& weight, Factor signs) {
      return {Lanes::spread(signs, weight.re), Lanes::spread(signs, weight.im)};
    }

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
      const auto choose = [](const auto& a, const auto&, int i) { return a[i ^ kOffset]; };
      return {Lanes::shuffled(v.re, v.re, choose), Lanes::shuffled(v.im, v.im, choose)};
    }
  }

  // The lanes of `clear` whose number lacks kBit, and those of `set` whose number has it.
  template <unsigned kBit>
  static Vector blended(const Vector& clear, const Vector& set) {
    const auto choose = [](const auto& a, const auto& b, int i) { return i & kBit ? b[i] : a[i]; };
    return {Lanes::shuffled(clear.re, set.re, choose), Lanes::shuffled(clear.im, set.im, choose)};
  }

  // Row m holds (−1)^(m·i) in lane i, and row kLanes + m its negative.
  struct SignTable {
    alignas(Factor) Plain rows[2 * kLanes][kLanes];
  };
  static constexpr SignTable kSigns = [] {
    SignTable signs{};
    for (unsigned row = 0; row < 2 * kLanes; ++row) {
      for (unsigned i = 0; i < kLanes; ++i)
        signs.rows[row][i] = parity(row & (i | kLanes)) ? -1 : 1;
    }
    return signs;
  }();

  static Factor signs(unsigned lane_mask, bool negated) {
    Factor row;
    __builtin_memcpy(&row, kSigns.rows[lane_mask + kLanes * negated], sizeof(Factor));
    return row;
  }

  // Keeps the largest size and the energy of each lane.
  struct Sizes {
    Factor largest{}, energy{};

    void add(const Vector& v) {
      const Factor re = Lanes::rounded(v.re);
      const Factor im = Lanes::rounded(v.im);
      const Factor high = re > im ? re : im;
      const Factor low = -(re < im ? re : im);
      const Factor size = high > low ? high : low;
      largest = size > largest ? size : largest;
      energy += re * re + im * im;
    }

    // Over the lanes whose numbers are subsets of `lane_mask`. Idle lanes hold anything.
    Size over(unsigned lane_mask) const {
      Size found;
      for (unsigned i = 0; i < kLanes; ++i) {
        if (!(i & ~lane_mask)) found += {largest[i], energy[i]};
      }
      return found;
    }
  };
};

}  // namespace
}  // namespace feynbench
