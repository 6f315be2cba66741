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
  static Plain lane(const Factor& value, int index) { return value[index]; }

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

  // Keeps the largest size in each lane.
  struct Sizes {
    Factor largest{};

    void add(const Vector& v) {
      const Factor re = Lanes::rounded(v.re);
      const Factor im = Lanes::rounded(v.im);
      const Factor high = re > im ? re : im;
      const Factor low = -(re < im ? re : im);
      const Factor size = high > low ? high : low;
      largest = size > largest ? size : largest;
    }

    // Over the lanes whose numbers are subsets of `lane_mask`. Idle lanes hold anything.
    double over(unsigned lane_mask) const {
      double found = 0;
      for (unsigned i = 0; i < kLanes; ++i) {
        if (!(i & ~lane_mask) && Lanes::lane(largest, i) > found) found = Lanes::lane(largest, i);
      }
      return found;
    }
  };
};

}  // namespace
}  // namespace feynbench
