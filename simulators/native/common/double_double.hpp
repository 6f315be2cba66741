// Numbers of about 104 bits, as the unevaluated sum of two doubles (Dekker).
//
// A file that multiplies them must be compiled with -ffp-contract=off: a multiply-add that the
// compiler fuses by itself would break the exact rounding errors that they collect.
#pragma once

#include <cmath>

namespace feynbench {

// a·b − product, with no rounding in between, for a double or a vector of them.
template <class Real>
Real product_error(Real a, Real b, Real product) {
  if constexpr (sizeof(Real) == sizeof(double)) {
    return std::fma(a, b, -product);
  } else {
    Real error{};
    for (unsigned i = 0; i < sizeof(Real) / sizeof(double); ++i) {
      error[i] = __builtin_fma(a[i], b[i], -product[i]);
    }
    return error;
  }
}

// `Real` is a double or a vector of them. The error of a sum is relative to its terms.
template <class Real>
struct Twofold {
  Real high{}, low{};

  static Twofold normalised(Real high, Real low) {
    const Real sum = high + low;
    return {sum, low - (sum - high)};
  }

  Twofold operator-() const { return {-high, -low}; }
  Twofold operator-(Twofold other) const { return *this + -other; }

  Twofold operator+(Twofold other) const {
    const Real sum = high + other.high;
    const Real taken = sum - high;
    return normalised(sum, (high - (sum - taken)) + (other.high - taken) + (low + other.low));
  }

  Twofold operator*(Twofold other) const {
    const Real product = high * other.high;
    const Real cross = high * other.low + low * other.high;
    return normalised(product, product_error(high, other.high, product) + cross);
  }

  // Exact for a factor of zero or ± a power of two, and only meant for those.
  Twofold operator*(auto power_of_two) const { return {high * power_of_two, low * power_of_two}; }

  Twofold operator/(Twofold other) const {
    const Real first = high / other.high;
    return normalised(first, (*this - other * Twofold{first}).high / other.high);
  }
};

using DoubleDouble = Twofold<double>;

}  // namespace feynbench
