// The sum of some slices of one component.
#pragma once

#include "rank/plan/plan.hpp"

namespace feynbench {

// The numbers (values[i] + remainders[i]) · 2^exponent. The first open qubit is the most
// significant bit of i. Only double-double has remainders.
struct Numbers {
  std::vector<Complex> values, remainders = {};
  long exponent = 0;

  Precise at(std::size_t n) const { return {values[n], remainders.empty() ? 0 : remainders[n]}; }
  double log2_largest() const;
  void move_exponent_to(long target);
  void multiply_by(const Precise& mantissa, long its_exponent);
};

// The slices from `begin` up to, but not including, `end`.
struct SliceRange {
  Word begin, end;

  double size() const { return double(end - begin); }
};

struct SliceSum {
  Numbers numbers;
  // If no table had cancelled, the numbers would be about this large. Rounding is relative to it.
  double log2_uncancelled = -HUGE_VAL;
  double rise = 0;  // The largest of any slice: see Drift.
};

// Holds the memory of a component's contraction, to sum its slices once or twice.
class SliceAdder {
 public:
  SliceAdder(const Plan& plan, const Component& component, int threads, double slices);

  // `weights` are numbered as in a Step. Every stem starts from `start`, which is divided out
  // again, so it changes nothing but the rounding.
  SliceSum sum(SliceRange range, std::span<const Precise> weights, const Precise& start,
               const Progress& progress);

 private:
  struct Factor {
    Precise mantissa;
    long exponent = 0;

    void multiply_by(const Precise& other);
  };

  // What one thread needs to contract slices of its own.
  struct Workspace {
    std::vector<Precise> weights;
    Contractor contractor;

    Workspace(const Component& component, const KernelSet& kernels, int threads);
  };

  // The move after a count that ends in so many ones, as in program.hpp.
  struct Carry {
    Word number, index;
  };

  void enter_slice(Word slice, std::span<Precise> weights, Factor& factor) const;
  void add_table(SliceSum& sum, const Table& table, const Factor& factor) const;

  const Component& component_;
  const Contraction& contraction_;
  const KernelSet& kernels_;
  Word flips_ = 0;  // The bits of an index whose open vertices are flipped.
  std::vector<Carry> carries_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

// log2 of the root of the sum of two squares, from the log2 of the two numbers.
double log2_hypot(double a, double b);

}  // namespace feynbench
