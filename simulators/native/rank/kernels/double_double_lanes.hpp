// The arithmetic with about 104 bits, for sums that cancel too far for a double.
#pragma once

#include "rank/kernels/vectors.hpp"

namespace feynbench {
namespace {

// 2^kLaneBits numbers, as a register of their high parts and one of their low parts.
template <int kLaneBits>
struct DoubleDoubleLanes {
  using Half = SimdLanes<double, kLaneBits>;
  static constexpr int kBits = kLaneBits;
  static constexpr Precision kPrecision = Precision::kDoubleDouble;
  using Number = DoubleDouble;
  using Plain = double;
  using Sum = DoubleDouble;
  using Factor = typename Half::Factor;

  struct Real : Twofold<Factor> {
    Real() = default;
    Real(Twofold<Factor> value) : Twofold<Factor>(value) {}
    Real operator*(const Real& other) const {
      return Twofold<Factor>(*this) * Twofold<Factor>(other);
    }
    Real operator*(Factor signs) const { return Twofold<Factor>(*this) * signs; }
    Real operator*(double power_of_two) const { return Twofold<Factor>(*this) * power_of_two; }
  };

  static Plain plain(Number number) { return number.high; }
  static DoubleDouble precise(Number number) { return number; }
  static Factor rounded(const Real& value) { return value.high; }
  static Factor build(auto lane) { return Half::build(lane); }

  static Real spread(Factor signs, DoubleDouble number) {
    return Twofold<Factor>{signs * number.high, signs * number.low};
  }

  static Real shuffled(const Real& a, const Real& b, auto choose) {
    return Twofold<Factor>{Half::shuffled(a.high, b.high, choose),
                           Half::shuffled(a.low, b.low, choose)};
  }

  static Number load(const void* table, Word offset) {
    const double* high = static_cast<const double*>(table) + real_offset(offset, kBits);
    return {high[0], high[bit(kBits)]};
  }

  static void store(void* table, Word offset, Number number) {
    double* high = static_cast<double*>(table) + real_offset(offset, kBits);
    high[0] = number.high;
    high[bit(kBits)] = number.low;
  }
};

}  // namespace
}  // namespace feynbench
