// Angles in fixed point, so that adding them is exact and a gate cancels its inverse to the bit.
#pragma once

#include "rank/sum/precise.hpp"

namespace feynbench {

// An angle modulo 8π, in steps of 2^−125·π. Half of it is then known modulo 4π, which is the
// period of a rotation.
class Angle {
 public:
  // An angle may be wrong by this many radians, unless it is a multiple of π/8.
  static constexpr double kResolution = 0x1p-121;

  constexpr Angle() = default;

  // count · π/8.
  static constexpr Angle eighths(long count) { return Angle(Bits(count) << (kBitOfPi - 3)); }

  // A multiple of π/8, to the rounding of a double, becomes exact. Adds to `lost` the radians by
  // which a very small or a very large angle is off.
  static Angle of_radians(double radians, double& lost);

  constexpr Angle operator+(Angle other) const { return Angle(bits_ + other.bits_); }
  constexpr Angle operator-() const { return Angle(-bits_); }
  constexpr bool operator==(const Angle&) const = default;
  constexpr void operator+=(Angle other) { bits_ += other.bits_; }
  constexpr Angle half() const { return Angle(Bits(__int128(bits_) >> 1)); }

  // For a power of two.
  constexpr bool is_multiple_of(Angle step) const { return !(bits_ & (step.bits_ - 1)); }

  // e^(i·angle), exact on the axes.
  Precise unit() const;

 private:
  using Bits = unsigned __int128;
  static constexpr int kBitOfPi = 125;

  constexpr explicit Angle(Bits bits) : bits_(bits) {}

  Bits bits_ = 0;
};

constexpr Angle kPi = Angle::eighths(8), kHalfPi = Angle::eighths(4);
constexpr Angle kQuarterPi = Angle::eighths(2), kTwoPi = Angle::eighths(16);

}  // namespace feynbench
