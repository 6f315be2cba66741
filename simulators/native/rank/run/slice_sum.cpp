#include "rank/run/slice_sum.hpp"

namespace feynbench {

double log2_hypot(double a, double b) {
  const auto [smaller, larger] = std::minmax(a, b);
  return smaller == -HUGE_VAL ? larger
                              : larger + std::log2(1 + std::exp2(2 * (smaller - larger))) / 2;
}

double Numbers::log2_largest() const {
  double largest = 0;
  for (Complex value : values) largest = std::max(largest, size_of(value));
  return std::log2(largest) + double(exponent);
}

void Numbers::move_exponent_to(long target) {
  const long shift = std::exchange(exponent, target) - target;
  if (shift == 0) return;
  for (Complex& value : values) value = shifted(value, shift);
  for (Complex& remainder : remainders) remainder = shifted(remainder, shift);
}

void Numbers::multiply_by(const Precise& mantissa, long its_exponent) {
  exponent += its_exponent;
  if (remainders.empty()) {
    for (Complex& value : values) value *= mantissa.rounded();
  }
  for (std::size_t n = 0; n < remainders.size(); ++n) {
    const Precise product = at(n) * mantissa;
    values[n] = product.rounded();
    remainders[n] = product.remainder();
  }
}

void SliceAdder::Factor::multiply_by(const Precise& other) {
  mantissa = mantissa * other;
  if (const double size = size_of(mantissa.rounded()); size > 0 && size < 0x1p-64) {
    mantissa = mantissa.times_power_of_two(std::ldexp(1.0, -std::ilogb(size)));
    exponent += std::ilogb(size);
  }
}

SliceAdder::SliceAdder(const Plan& plan, const Component& component, int threads)
    : component_(component),
      contraction_(*component.contraction),
      kernels_(*plan.machine.kernels),
      weights_(kFirstVertexWeight + component.variables.size()),
      contractor_(contraction_, kernels_, threads, weights_) {
  if (!component.network.ghosts) return;
  for (const OpenVertex& open : plan.sum->open) flips_ = flips_ << 1 | open.flipped;
}

// The sliced vertices that are 1 give their weights to `factor`, and change their neighbours'
// signs.
void SliceAdder::enter_slice(Word slice, Factor& factor) {
  const std::span weights = std::span(weights_).subspan(kFirstVertexWeight);
  for_each_bit(slice, [&](int j) {
    const int vertex = component_.sliced[j];
    factor.multiply_by(weights[vertex]);
    component_.network.graph[vertex].for_each([&](int u) { weights[u] = -weights[u]; });
  });
}

// The exponent of the sum follows its largest term.
void SliceAdder::add_table(SliceSum& sum, const Table& table, const Factor& factor) const {
  const long table_exponent = factor.exponent + table.exponent + contraction_.exponent;
  const Drift& drift = table.drift;
  const double log2_size = (drift.log2_energy - component_.network.ghosts) / 2 +
                           Scaled{factor.mantissa.rounded(), table_exponent}.log2_abs();
  const bool is_first = sum.log2_uncancelled == -HUGE_VAL;
  sum.log2_uncancelled = log2_hypot(sum.log2_uncancelled, log2_size + drift.fall);
  sum.rise = std::max(sum.rise, drift.rise);

  Numbers& numbers = sum.numbers;
  if (is_first) numbers.exponent = long(log2_size);
  if (long(log2_size) > numbers.exponent) numbers.move_exponent_to(long(log2_size));
  if (*table.largest == 0) return;
  const int shift = int(std::clamp(table_exponent - numbers.exponent, -4000L, 1000L));
  const Precise scale = factor.mantissa.times_power_of_two(std::ldexp(1.0, shift));
  Word index = image(contraction_.outputs.data(), flips_);
  std::array<Word, kMaxWidth + 1> carries{};
  for (std::size_t b = 0; b < contraction_.outputs.size(); ++b) {
    carries[b] = image(contraction_.outputs.data(), low_bits(int(b) + 1));
  }
  for (Word n = 0; n < numbers.values.size(); index ^= carries[lowest_bit(++n)]) {
    const Precise entry = kernels_.read(table.data, index);
    if (numbers.remainders.empty()) {
      numbers.values[n] += entry.rounded() * scale.rounded();
      continue;
    }
    const Precise total = numbers.at(n) + entry * scale;
    numbers.values[n] = total.rounded();
    numbers.remainders[n] = total.remainder();
  }
}

SliceSum SliceAdder::sum(SliceRange range, std::span<const Precise> weights, const Precise& start,
                         const Progress& progress) {
  SliceSum sum{{std::vector<Complex>(bit(component_.network.ghosts))}};
  if (kernels_.precision == Precision::kDoubleDouble) sum.numbers.remainders = sum.numbers.values;
  Precise of_starts = 1;
  if (start.rounded() != Complex(1)) {
    for (const Stage& stage : contraction_.stages) {
      if (!stage.join) of_starts = of_starts / start;
    }
  }
  for (Word slice = range.begin; slice < range.end; ++slice) {
    const Progress of_slice = [&](double part) {
      progress((double(slice - range.begin) + part) / range.size());
    };
    if (slice != range.begin) of_slice(0);
    std::ranges::copy(weights, weights_.begin());
    Factor factor{of_starts};
    enter_slice(slice, factor);
    if (!factor.mantissa.zero()) add_table(sum, contractor_.run(of_slice, start), factor);
  }
  return sum;
}

}  // namespace feynbench
