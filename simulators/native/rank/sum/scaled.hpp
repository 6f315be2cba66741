// Complex numbers that carry their own exponent.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace feynbench {

using Complex = std::complex<double>;

// e^(iπ·half_turns), exact on the axes.
inline Complex unit(double half_turns) {
  constexpr double r = std::numbers::sqrt2 / 2;
  constexpr Complex kEighthRoots[] = {{1, 0},  {r, r},   {0, 1},  {-r, r},
                                      {-1, 0}, {-r, -r}, {0, -1}, {r, -r}};
  const double reduced = half_turns - 2 * std::floor(half_turns / 2);
  const int eighths = int(reduced * 4);
  if (eighths == reduced * 4) return kEighthRoots[eighths % 8];
  return std::polar(1.0, std::numbers::pi * std::remainder(half_turns, 2));
}

// The number mantissa · 2^exponent.
struct Scaled {
  Complex mantissa = 1;
  long exponent = 0;

  bool zero() const { return mantissa == Complex(0); }
  double log2_abs() const { return std::log2(std::abs(mantissa)) + double(exponent); }
  Scaled operator-() const { return {-mantissa, exponent}; }

  Scaled& operator*=(Complex factor) {
    mantissa *= factor;
    const double size = std::max(std::abs(mantissa.real()), std::abs(mantissa.imag()));
    if (size > 0x1p64 || (size < 0x1p-64 && size > 0)) {
      move_exponent_to(exponent + std::ilogb(size));
    }
    return *this;
  }

  Scaled& operator*=(const Scaled& factor) {
    exponent += factor.exponent;
    return *this *= factor.mantissa;
  }

  Scaled& operator+=(Scaled term) {
    if (term.zero()) return *this;
    if (zero() || log2_abs() < term.log2_abs()) std::swap(*this, term);
    term.move_exponent_to(exponent);
    mantissa += term.mantissa;
    return *this *= Complex(1);
  }

 private:
  void move_exponent_to(long target) {
    const int shift = int(std::clamp(exponent - target, -4000L, 4000L));
    mantissa = {std::ldexp(mantissa.real(), shift), std::ldexp(mantissa.imag(), shift)};
    exponent = target;
  }
};

}  // namespace feynbench
