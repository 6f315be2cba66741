// Complex numbers of about 104 bits. Weights are held so, whatever the precision of the tables.
#pragma once

#include <complex>

#include "common/double_double.hpp"

namespace feynbench {

using Complex = std::complex<double>;

// The relative error of one operation in double-double.
constexpr double kDoubleDoubleRounding = 0x1p-104;

struct Precise {
  DoubleDouble re, im;

  Precise() = default;
  Precise(DoubleDouble re, DoubleDouble im) : re(re), im(im) {}
  Precise(Complex value, Complex remainder = 0)
      : re{value.real(), remainder.real()}, im{value.imag(), remainder.imag()} {}
  Precise(double value) : re{value} {}

  Complex rounded() const { return {re.high, im.high}; }
  Complex remainder() const { return {re.low, im.low}; }
  bool zero() const { return re.high == 0 && im.high == 0; }

  Precise operator-() const { return {-re, -im}; }
  Precise times_i() const { return {-im, re}; }
  Precise times_power_of_two(double power) const { return {re * power, im * power}; }

  friend Precise operator+(const Precise& a, const Precise& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Precise operator-(const Precise& a, const Precise& b) { return a + -b; }
  friend Precise operator*(const Precise& a, const Precise& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend Precise operator/(const Precise& a, const Precise& b) {
    const DoubleDouble norm = b.re * b.re + b.im * b.im;
    const Precise product = a * Precise(b.re, -b.im);
    return {product.re / norm, product.im / norm};
  }
};

}  // namespace feynbench
