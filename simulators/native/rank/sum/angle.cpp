#include "rank/sum/angle.hpp"

#include <array>
#include <cfloat>

namespace feynbench {
namespace {

constexpr DoubleDouble kPrecisePi{0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53};
constexpr DoubleDouble kInversePi{0x1.45f306dc9c883p-2, -0x1.6b01ec5417056p-56};

// A quarter turn has 2^kGridBits points at which e^(ix) is tabulated.
constexpr int kGridBits = 7;
constexpr int kGridTerms = 32, kTermsBetweenPoints = 12;

struct Circle {
  std::array<DoubleDouble, kGridTerms> inverse_factorials;
  std::array<Precise, 1 << kGridBits> grid;

  Circle() {
    inverse_factorials[0] = {1};
    for (int n = 1; n < kGridTerms; ++n) {
      inverse_factorials[n] = inverse_factorials[n - 1] / DoubleDouble{double(n)};
    }
    // The second half mirrors the first, so that the weight of an inverse gate is the conjugate.
    constexpr int kSize = 1 << kGridBits;
    grid[0] = 1;
    for (int n = 1; n <= kSize / 2; ++n) {
      grid[n] = series(kPrecisePi * DoubleDouble{0.5 * n / kSize}, kGridTerms);
      if (2 * n == kSize) grid[n].im = grid[n].re;
      grid[kSize - n] = {grid[n].im, grid[n].re};
    }
  }

  // e^(ix) from an even number of terms of Taylor's series.
  Precise series(DoubleDouble x, int terms) const {
    const DoubleDouble square = x * x;
    DoubleDouble cosine = inverse_factorials[terms - 2];
    DoubleDouble sine = inverse_factorials[terms - 1];
    for (int n = terms - 4; n >= 0; n -= 2) {
      cosine = inverse_factorials[n] - square * cosine;
      sine = inverse_factorials[n + 1] - square * sine;
    }
    return {cosine, sine * x};
  }
};

}  // namespace

Angle Angle::of_radians(double radians, double& lost) {
  constexpr double kLargestSnapped = 1e3, kLargestDivided = 0x1p30, kTiny = 0x1p-40;
  DoubleDouble precise{radians};
  if (std::abs(radians) <= kLargestSnapped) {
    const double count = radians * (8 * kInversePi.high);
    const long nearest = long(count + std::copysign(0.5, count));
    if (std::abs(count - double(nearest)) <= 0x1p-50 * std::abs(count)) return eighths(nearest);
    if (std::abs(radians) < kTiny) lost += kResolution;
  } else if (std::abs(radians) > kLargestDivided) {
    // Dividing by the rounded π would lose digits that sine and cosine keep.
    const long double half = radians / 2;
    const long double reduced = 2 * std::atan2(std::sin(half), std::cos(half));
    precise = {double(reduced), double(reduced - double(reduced))};
    lost += 8 * double(LDBL_EPSILON);
  }
  const DoubleDouble half_turns = precise * kInversePi;
  // The two lowest bits stay clear, so that halving is exact.
  const auto fixed = [](double part) {
    return Bits(__int128((part - 8 * double(long(part / 8))) * 0x1p123)) << 2;
  };
  return Angle(fixed(half_turns.high) + fixed(half_turns.low));
}

Precise Angle::unit() const {
  constexpr int kBitOfGrid = kBitOfPi - 1 - kGridBits;
  static const Circle circle;
  const unsigned point = unsigned((bits_ + (Bits(1) << (kBitOfGrid - 1))) >> kBitOfGrid);
  Precise value = circle.grid[point % circle.grid.size()];
  if (const auto rest = __int128(bits_ - (Bits(point) << kBitOfGrid))) {
    const double high = double(rest);
    const DoubleDouble offset{high, double(rest - __int128(high))};
    value = value * circle.series(offset * kPrecisePi * 0x1p-125, kTermsBetweenPoints);
  }
  if (point >> kGridBits & 1) value = value.times_i();
  return point >> kGridBits & 2 ? -value : value;
}

}  // namespace feynbench
