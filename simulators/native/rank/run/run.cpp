#include "rank/run/run.hpp"

#include "rank/run/rounding.hpp"

namespace feynbench {
namespace {

// An estimate is sharp enough if it is this far below the answer, in each precision.
constexpr double kSharpEnough[] = {5e-4, 5e-10, 5e-10};

// A sum that is not scrambled is done twice if that takes no longer than this, in nominal seconds.
constexpr double kCheapSeconds = 1e-3;

double log2_sum(double a, double b) { return 2 * log2_hypot(a / 2, b / 2); }

// One component's sum, and what is known of its error. All sizes are log2.
struct Factor {
  const Component& component;
  SliceRange range;
  SliceSum sum = {};
  double size = 0;
  double uncancelled_error = 0;  // Relative.
  double error = 0;
  bool vanishes = false;

  double seconds() const { return component.slice.seconds * range.size(); }
};

class PlanRun {
 public:
  PlanRun(const Plan& plan, const RunRequest& request, const Progress& progress)
      : plan_(plan),
        request_(request),
        progress_(progress),
        inexactness_(plan.sum->inexactness),
        precision_(plan.machine.kernels->precision) {
    for (const Component& component : *plan.components) {
      const SliceRange all{0, Word(component.slices())};
      factors_.push_back({component, factors_.empty() ? request.slices : all});
      total_seconds_ += factors_.back().seconds();
    }
    if (!factors_.empty()) share_ = request.slices.size() / factors_[0].component.slices();
  }

  RunResult run() {
    RunResult result;
    double size = plan_.sum->scalar.log2_abs();
    for (Factor& factor : factors_) {
      contract(factor);
      size += factor.size;
    }
    const double of_tables = log2_physical_error(error_if_nothing_cancels());
    if (of_tables > std::max(size, request_.log2_scale) + log2_sharp_enough()) {
      for (Factor& factor : factors_) result.ran_twice |= sharpen(factor);
    }
    double error = -HUGE_VAL;
    double uncancelled = size;
    if (!factors_.empty()) {
      error = log2_error_of_product();
      uncancelled = std::max(size, error - std::log2(error_if_nothing_cancels()));
    }
    result.log2_error = log2_sum(std::min(error, of_tables), log2_lost(size, uncancelled));
    result.shared_error = inexactness_.relative + 0x1p-51;

    // A fragile weight matters only as far as its small offset is a factor of the answer.
    const double weights = double(plan_.sum->weights.size());
    const double of_weights = log2_physical_error(
        4 * std::sqrt(weights) * (inexactness_.of_weights + kDoubleDoubleRounding));
    if (size + std::log2(inexactness_.fragile) <= of_weights) {
      result.shared_error += inexactness_.fragile;
    } else {
      result.log2_error = log2_sum(result.log2_error, of_weights);
    }
    result.log2_norm_error =
        log2_sum(log2_sum(of_tables, of_weights), log2_physical_error(inexactness_.lost));
    result.vanishes = std::ranges::any_of(factors_, &Factor::vanishes);
    result.log2_largest = size;
    result.numbers = product();
    return result;
  }

 private:
  double log2_sharp_enough() const { return std::log2(kSharpEnough[int(precision_)]); }

  // The error from the offsets that the reduction has dropped.
  double log2_lost(double size, double uncancelled) const {
    const double physical = log2_physical_error(inexactness_.lost);
    if (size == -HUGE_VAL) return physical;
    return std::min(std::log2(inexactness_.lost) + inexactness_.suppression + uncancelled,
                    physical);
  }

  Progress progress_of(const Factor& factor) {
    done_seconds_ += factor.seconds();
    return [&, before = done_seconds_ - factor.seconds()](double part) {
      progress_((before + part * factor.seconds()) / total_seconds_);
    };
  }

  void contract(Factor& factor) {
    const std::vector<Precise> weights = weights_of(*plan_.sum, factor.component.variables);
    SliceAdder adder(plan_, factor.component, request_.threads, factor.range.size());
    factor.sum = adder.sum(factor.range, weights, 1, progress_of(factor));
    factor.size = factor.sum.numbers.log2_largest();
    factor.uncancelled_error = uncancelled_error(*factor.component.contraction, weights, precision_,
                                                 inexactness_.of_weights);
    factor.error = std::log2(factor.uncancelled_error) + hidden_bits(factor.sum.rise) +
                   std::max(factor.sum.log2_uncancelled, factor.size);
  }

  // Replaces the estimate by a measurement, if it is in doubt or too large. Says whether it did.
  bool sharpen(Factor& factor) {
    const bool is_sharp = factor.error <= factor.size + log2_sharp_enough();
    const bool is_sure = hidden_bits(factor.sum.rise) == 0 || factor.seconds() > kCheapSeconds;
    if (is_sharp && is_sure) return false;
    total_seconds_ += factor.seconds();
    SliceAdder adder(plan_, factor.component, request_.threads, factor.range.size());
    const double measured =
        log2_measured_error(adder, factor.range, weights_of(*plan_.sum, factor.component.variables),
                            2 * unit_roundoff(precision_) + inexactness_.of_weights,
                            factor.sum.numbers, progress_of(factor));
    factor.vanishes = factor.size == -HUGE_VAL && measured == -HUGE_VAL;
    if (measured > -HUGE_VAL) {
      factor.error = std::max(measured, factor.size + std::log2(factor.uncancelled_error));
    }
    return true;
  }

  double error_if_nothing_cancels() const {
    double error = 0;
    for (const Factor& factor : factors_) error += factor.uncancelled_error;
    return error;
  }

  // An error of this size in a gate changes no amplitude by more, as the other gates are unitary.
  // The parts of a sliced sum share it out.
  double log2_physical_error(double error) const { return std::log2(error * std::sqrt(share_)); }

  // (a + δ)(b + ε) − ab = δ(b + ε) + aε, one factor after another.
  double log2_error_of_product() const {
    double size = plan_.sum->scalar.log2_abs();
    double error = -HUGE_VAL;
    for (const Factor& factor : factors_) {
      error = log2_sum(error + log2_sum(factor.size, factor.error), size + factor.error);
      size += factor.size;
    }
    return error;
  }

  // The sliced component comes first, and keeps its remainders: its parts may still cancel.
  Numbers product() {
    if (factors_.empty()) return {{plan_.sum->scalar.mantissa}, {}, plan_.sum->scalar.exponent};
    Numbers numbers = std::move(factors_[0].sum.numbers);
    Scaled scalar = plan_.sum->scalar;
    for (Factor& factor : std::span(factors_).subspan(1)) {
      Numbers& other = factor.sum.numbers;
      if (factor.component.network.ghosts) {
        std::swap(numbers, other);
        numbers.multiply_by(other.at(0), other.exponent);
      } else {
        scalar *= Scaled{other.values[0], other.exponent};
      }
    }
    numbers.multiply_by(scalar.mantissa, scalar.exponent);
    return numbers;
  }

  const Plan& plan_;
  const RunRequest& request_;
  const Progress& progress_;
  const Inexactness& inexactness_;
  const Precision precision_;
  std::vector<Factor> factors_;
  double share_ = 1;  // Of the slices.
  double total_seconds_ = 0, done_seconds_ = 0;
};

}  // namespace

RunResult run_plan(const Plan& plan, const RunRequest& request, const Progress& progress) {
  if (!plan.sum->scalar.zero() && request.slices.size() > 0) {
    return PlanRun(plan, request, progress).run();
  }
  return {.numbers = {std::vector<Complex>(bit(int(plan.sum->open.size())))},
          .log2_error = std::log2(plan.sum->inexactness.lost),
          .vanishes = true};
}

}  // namespace feynbench
