// Complex numbers that carry their own exponent.
#pragma once

#include <algorithm>

#include "rank/sum/precise.hpp"

namespace feynbench {

// The larger of the real and the imaginary part, without its sign.
inline double size_of(Complex value) {
  return std::max(std::abs(value.real()), std::abs(value.imag()));
}

// value · 2^shift, for a shift of any size.
inline Complex shifted(Complex value, long shift) {
  const int bounded = int(std::clamp(shift, -4000L, 4000L));
  return {std::ldexp(value.real(), bounded), std::ldexp(value.imag(), bounded)};
}

// The number mantissa · 2^exponent.
struct Scaled {
  Complex mantissa = 1;
  long exponent = 0;

  bool zero() const { return mantissa == Complex(0); }
  double log2_abs() const { return std::log2(std::norm(mantissa)) / 2 + double(exponent); }

  Scaled& operator*=(Complex factor) {
    mantissa *= factor;
    const double size = size_of(mantissa);
    if (size > 0x1p64 || (size < 0x1p-64 && size > 0)) {
      const int shift = std::ilogb(size);
      mantissa = shifted(mantissa, -shift);
      exponent += shift;
    }
    return *this;
  }

  Scaled& operator*=(const Scaled& factor) {
    exponent += factor.exponent;
    return *this *= factor.mantissa;
  }
};

}  // namespace feynbench
