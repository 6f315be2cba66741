#include "rank/run/rounding.hpp"

namespace feynbench {
namespace {

// Equal numbers are rounded alike, so their errors add up and do not average out. These bits
// depend on the size of `part` alone.
Word hash_of(double part) { return Random(std::bit_cast<Word>(std::abs(part))).next(); }

// Moves `part` by one to two times `error` of itself, unless it is exact.
DoubleDouble disturbed(DoubleDouble part, double error) {
  if (std::abs(part.high) == 1 && part.low == 0) return part;
  const Word hash = hash_of(part.high);
  const double size = 1 + double(hash >> 12) * 0x1p-52;
  return part + DoubleDouble{part.high * error * (hash & 1 ? size : -size)};
}

}  // namespace

double uncancelled_error(const Contraction& contraction, std::span<const Precise> weights,
                         Precision precision, double error_of_weights) {
  constexpr int kGroups = 64;
  const double roundoff = unit_roundoff(precision);
  std::array<int, kGroups> counts{};  // Of equal weights, with a sign for each value.
  for (const Precise& weight : weights.subspan(kFirstVertexWeight)) {
    const Word hash = hash_of(size_of(weight.rounded()));
    counts[hash % kGroups] += hash & kGroups ? 1 : -1;
  }
  double squares = 0;
  for (int count : counts) squares += double(count) * count;
  return 2 * roundoff * std::sqrt(contraction.roundings) +
         (roundoff / 2 + error_of_weights) * std::sqrt(squares);
}

double hidden_bits(double rise) {
  constexpr double kRiseByChance = 3, kMostHidden = 10;
  return std::clamp(2 * (rise - kRiseByChance), 0.0, kMostHidden);
}

double log2_measured_error(SliceAdder& adder, SliceRange range, std::vector<Precise> weights,
                           double error_of_weights, const Numbers& first,
                           const Progress& progress) {
  // The difference is one random draw. Once in some 10,000 sums it is 160 times below the error.
  constexpr double kSafetyBits = 4;
  // Of size 1, with all digits of a float in use.
  const Complex start(0.81373346f, 0.58123819f);
  for (Precise& weight : weights) {
    weight = {disturbed(weight.re, error_of_weights), disturbed(weight.im, error_of_weights)};
  }
  Numbers difference = adder.sum(range, weights, start, progress).numbers;
  difference.move_exponent_to(first.exponent);
  for (std::size_t n = 0; n < first.values.size(); ++n) {
    difference.values[n] -= first.values[n];
    if (first.remainders.empty()) continue;
    difference.values[n] += difference.remainders[n] - first.remainders[n];
  }
  return difference.log2_largest() + kSafetyBits;
}

}  // namespace feynbench
