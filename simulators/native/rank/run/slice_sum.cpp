#include "rank/run/slice_sum.hpp"

#include "common/elimination.hpp"
#include "common/parallel.hpp"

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

SliceAdder::Workspace::Workspace(const Component& component, const KernelSet& kernels, int threads)
    : weights(kFirstVertexWeight + component.variables.size()),
      contractor(*component.contraction, kernels, threads, weights) {}

SliceAdder::SliceAdder(const Plan& plan, const Component& component, int threads, double slices)
    : component_(component), contraction_(*component.contraction), kernels_(*plan.machine.kernels) {
  const int at_once =
      int(std::min(double(slices_at_once(component, plan.machine, threads)), slices));
  for (int i = 0; i < at_once; ++i) {
    workspaces_.push_back(std::make_unique<Workspace>(component, kernels_, threads / at_once));
  }
  if (!component.network.ghosts) return;
  for (const OpenVertex& open : plan.sum->open) flips_ = flips_ << 1 | open.flipped;
  // Neighbours among the numbers come first, then neighbours in the table, so that both are read
  // in whole cache lines.
  constexpr int kNearBits = 4;
  const std::array<Word, 64> number_at = inverse_of(contraction_.outputs);
  Subspace moves;
  const auto add_move = [&](Word number) {
    if (!moves.add(number)) return;
    const Carry before = carries_.empty() ? Carry{0, 0} : carries_.back();
    carries_.push_back(
        {before.number ^ number, before.index ^ image(contraction_.outputs.data(), number)});
  };
  for (int b = 0; b < std::min(kNearBits, component.network.ghosts); ++b) add_move(bit(b));
  for (int b = 0; b < kNearBits + 2; ++b) add_move(number_at[b]);
  for (int b = 0; b < component.network.ghosts; ++b) add_move(bit(b));
}

// The sliced vertices that are 1 give their weights to `factor`, and change their neighbours'
// signs.
void SliceAdder::enter_slice(Word slice, std::span<Precise> weights, Factor& factor) const {
  weights = weights.subspan(kFirstVertexWeight);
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
  Word n = 0;
  Word index = image(contraction_.outputs.data(), flips_);
  for (Word done = 0; done < numbers.values.size(); ++done) {
    if (done) {
      n ^= carries_[lowest_bit(done)].number;
      index ^= carries_[lowest_bit(done)].index;
    }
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
  // Threads take the slices in turn and add them in their order, so no bit depends on the threads.
  std::atomic<Word> next = range.begin, added = range.begin;
  const auto take_slices = [&](Workspace& own, const Progress& report) {
    for (Word slice; (slice = next++) < range.end;) {
      const Progress of_slice = [&](double part) {
        report((double(added - range.begin) + part) / range.size());
      };
      if (slice != range.begin) of_slice(0);
      std::ranges::copy(weights, own.weights.begin());
      Factor factor{of_starts};
      enter_slice(slice, own.weights, factor);
      const Table* table = factor.mantissa.zero() ? nullptr : &own.contractor.run(of_slice, start);
      for (; added != slice; std::this_thread::yield()) of_slice(0);
      if (table) add_table(sum, *table, factor);
      ++added;
    }
  };
  if (workspaces_.size() == 1) {
    take_slices(*workspaces_[0], progress);
    return sum;
  }
  const Checkpoint show_progress = [&] { progress(double(added - range.begin) / range.size()); };
  on_threads(int(workspaces_.size()), show_progress, [&](int thread, const Checkpoint& check) {
    take_slices(*workspaces_[thread], [&](double) { check(); });
  });
  return sum;
}

}  // namespace feynbench
