// The kernels with about 104 bits, for sums that cancel too far for a double.
#include "rank/kernels/kernels.hpp"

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
    const double sum = high + other.high;
    const double taken = sum - high;
    return normalised(sum, (high - (sum - taken)) + (other.high - taken) + (low + other.low));
  }

  DoubleDouble operator-(DoubleDouble other) const {
    return *this + DoubleDouble{-other.high, -other.low};
  }

  DoubleDouble operator*(double factor) const {
    const double product = high * factor;
    return normalised(product, std::fma(high, factor, -product) + low * factor);
  }

  DoubleDouble operator*(DoubleDouble other) const {
    const double product = high * other.high;
    const double cross = high * other.low + low * other.high;
    return normalised(product, std::fma(high, other.high, -product) + cross);
  }
};

struct DoubleDoubleLane {
  static constexpr int kBits = 0;
  static constexpr Precision kPrecision = Precision::kDoubleDouble;
  using Number = DoubleDouble;
  using Plain = double;
  using Sum = DoubleDouble;
  using Real = DoubleDouble;
  using Factor = double;

  static double plain(Number number) { return number.high; }
  static double rounded(Real value) { return value.high; }
  static double lane(double value, int) { return value; }
  static double build(auto lane) { return lane(0); }
};

}  // namespace

constinit const KernelSet kDoubleDoubleKernels = kernel_set<DoubleDoubleLane>("double-double", 50);

}  // namespace feynbench
