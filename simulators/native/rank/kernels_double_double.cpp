// The kernels with about 104 bits, for sums that cancel too far for a double.
#include "rank/kernels.hpp"

namespace feynbench {
namespace {

// The unevaluated sum high + low, after Dekker. The error of a sum is relative to its terms.
struct DoubleDouble {
  double high = 0, low = 0;

  static DoubleDouble normalised(double high, double low) {
    const double sum = high + low;
    return {sum, low - (sum - high)};
  }

  DoubleDouble operator+(DoubleDouble other) const {
    const double sum = high + other.high, taken = sum - high;
    return normalised(sum, (high - (sum - taken)) + (other.high - taken) + (low + other.low));
  }

  DoubleDouble operator-(DoubleDouble other) const {
    return *this + DoubleDouble{-other.high, -other.low};
  }

  DoubleDouble operator*(double factor) const {
    const double product = high * factor;
    return normalised(product, std::fma(high, factor, -product) + low * factor);
  }
};

struct DoubleDoubleLane {
  static constexpr int kBits = 0;
  using Real = DoubleDouble;
  using Factor = double;

  static double lane(const Real& value, int) { return value.high; }
  static double build(auto lane) { return lane(0); }
};

}  // namespace

constinit const KernelSet kDoubleDoubleKernels =
    Kernels<DoubleDoubleLane>::set("double-double", 25e-9);

}  // namespace feynbench
