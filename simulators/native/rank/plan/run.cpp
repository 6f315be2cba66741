#include "rank/plan/run.hpp"

namespace feynbench {
namespace {

// The weights of the sliced vertices that are 1, and the signs of the edges among them. Their other
// edges change the signs of `weights`.
Scaled enter_slice(const Component& component, Word slice, std::span<Complex> weights) {
  Scaled factor;
  for_each_bit(slice, [&](int j) {
    const int vertex = component.sliced[j];
    factor *= weights[vertex];
    component.network.graph[vertex].for_each([&](int u) { weights[u] = -weights[u]; });
  });
  return factor;
}

double largest_of(const std::vector<Complex>& values) {
  double largest = 0;
  for (Complex value : values) {
    largest = std::max({largest, std::abs(value.real()), std::abs(value.imag())});
  }
  return largest;
}

void move_exponent_to(Outcome& outcome, long exponent) {
  const int shift = int(std::clamp(outcome.exponent - exponent, -4000L, 4000L));
  outcome.exponent = exponent;
  if (shift == 0) return;
  for (Complex& value : outcome.values) {
    value = {std::ldexp(value.real(), shift), std::ldexp(value.imag(), shift)};
  }
}

// Adds `factor` times the last table to `sum`, whose exponent follows the largest term.
void add_table(Outcome& sum, bool& is_empty, const Table& table, Scaled factor,
               const Contraction& contraction, const KernelSet& kernels, Word flips) {
  const auto entry = [&](Word n) {
    return kernels.read(table.data, image(contraction.outputs.data(), n ^ flips));
  };
  double largest = 0;
  for (Word n = 0; n < sum.values.size(); ++n) {
    const Complex value = entry(n);
    largest = std::max({largest, std::abs(value.real()), std::abs(value.imag())});
  }
  if (largest == 0 || factor.zero()) return;
  const int size = std::isnormal(largest) ? std::ilogb(largest) : 0;
  const long exponent = factor.exponent + table.exponent + contraction.exponent + size;
  if (std::exchange(is_empty, false) || exponent > sum.exponent) move_exponent_to(sum, exponent);
  const double unit = std::ldexp(1.0, -size);
  const Complex scale =
      factor.mantissa * std::ldexp(1.0, int(std::max(exponent - sum.exponent, -4000L)));
  for (Word n = 0; n < sum.values.size(); ++n) sum.values[n] += entry(n) * unit * scale;
}

class ComponentRun {
 public:
  ComponentRun(const Plan& plan, const Component& component, int threads, Progress progress)
      : plan_(plan),
        component_(component),
        threads_(threads),
        progress_(std::move(progress)),
        weights_(weights_of(*plan.sum, component)) {}

  Outcome run(Word begin, Word end) const {
    constexpr double kLongestRefinement = 10;  // Seconds.
    const Machine& machine = plan_.machine;
    Outcome outcome = sum_slices(*component_.contraction, *machine.kernels, begin, end);
    if (double(end - begin) < component_.slices()) return outcome;
    while (outcome.precision != Precision::kDoubleDouble && has_cancelled(outcome)) {
      const auto& finer = kernels_for(machine.kernels->name, Precision(int(outcome.precision) + 1));
      if (component_.seconds() * finer.slowdown > kLongestRefinement) break;
      const Contraction again = compile_component(*plan_.sum, component_, finer, machine.caches);
      if (bytes_to_run(again, finer, threads_) > machine.bytes) break;
      outcome.values = {};
      outcome = sum_slices(again, finer, begin, end);
    }
    return outcome;
  }

 private:
  Outcome sum_slices(const Contraction& contraction, const KernelSet& kernels, Word begin,
                     Word end) const {
    Word flips = 0;
    if (component_.network.ghosts) {
      for (const OpenVertex& open : plan_.sum->open) flips = flips << 1 | open.flipped;
    }
    std::vector<Complex> weights = weights_;
    Contractor contractor(contraction, kernels, threads_, weights);
    Outcome sum{std::vector<Complex>(bit(component_.network.ghosts)), 0, kernels.precision};
    bool is_empty = true;
    for (Word slice = begin; slice < end; ++slice) {
      const Progress progress = [&](double part) {
        progress_((double(slice - begin) + part) / double(end - begin));
      };
      if (slice != begin) {
        std::ranges::copy(weights_, weights.begin());
        progress(0);
      }
      const Scaled factor =
          enter_slice(component_, slice, std::span(weights).subspan(kFirstVertexWeight));
      if (factor.zero()) continue;
      add_table(sum, is_empty, contractor.run(progress), factor, contraction, kernels, flips);
    }
    return sum;
  }

  // A sum of many terms with unrelated phases is about the root of the sum of their squares. One
  // far below that has cancelled, and kept fewer digits than its precision has.
  bool has_cancelled(const Outcome& outcome) const {
    const double lost_bits = outcome.precision == Precision::kSingle ? 10 : 16;
    const double largest = largest_of(outcome.values);
    Scaled squares{1, -component_.network.ghosts};
    for (Complex weight : std::span(weights_).subspan(kFirstVertexWeight)) {
      squares *= Complex(1 + std::norm(weight));
    }
    // Single precision may cancel to nothing where double does not.
    if (largest == 0) return outcome.precision == Precision::kSingle;
    return std::log2(largest) + double(outcome.exponent) < squares.log2_abs() / 2 - lost_bits;
  }

  const Plan& plan_;
  const Component& component_;
  int threads_;
  Progress progress_;
  std::vector<Complex> weights_;
};

}  // namespace

Outcome run_plan(const Plan& plan, Word begin, Word end, int threads, const Progress& progress) {
  const std::vector<Component>& components = *plan.components;
  Outcome result{{Complex(1)}, 0, plan.machine.kernels->precision};
  if (plan.sum->scalar.zero() || begin == end) {
    result.values.assign(bit(int(plan.sum->open.size())), 0);
    return result;
  }
  const auto seconds_of = [&](const Component& component) {
    const bool is_first = &component == &components[0];
    return is_first ? component.slice.seconds * double(end - begin) : component.seconds();
  };
  double total = 0;
  for (const Component& component : components) total += seconds_of(component);

  Scaled scalar = plan.sum->scalar;
  double done = 0;
  for (const Component& component : components) {
    const ComponentRun runner(plan, component, threads, [&](double part) {
      progress((done + part * seconds_of(component)) / total);
    });
    const bool is_first = &component == &components[0];
    Outcome outcome = is_first ? runner.run(begin, end) : runner.run(0, Word(component.slices()));
    // The answer is as good as its worst part, but a refinement beyond double is worth a mention.
    if (is_first || outcome.precision == Precision::kSingle) {
      result.precision = outcome.precision;
    } else if (result.precision != Precision::kSingle) {
      result.precision = std::max(result.precision, outcome.precision);
    }
    if (component.network.ghosts) {
      result.values = std::move(outcome.values);
      scalar.exponent += outcome.exponent;
    } else {
      scalar *= Scaled{outcome.values[0], outcome.exponent};
    }
    done += seconds_of(component);
  }
  for (Complex& value : result.values) value *= scalar.mantissa;
  result.exponent = scalar.exponent;
  return result;
}

}  // namespace feynbench
