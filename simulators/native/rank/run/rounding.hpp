// Estimates of the rounding error of a sum of slices. docs/precision.md explains the method.
#pragma once

#include "rank/run/slice_sum.hpp"

namespace feynbench {

// The relative error that a contraction would have if nothing cancelled.
double uncancelled_error(const Contraction& contraction, std::span<const Precise> weights,
                         Precision precision, double error_of_weights);

// The bits by which errors may have outgrown a table that has itself run ahead by `rise`.
double hidden_bits(double rise);

// Sums the slices once more with other roundings, and returns log2 of an estimate of the error of
// `first` from the difference. It is −∞ if the two agree to the bit.
double log2_measured_error(SliceAdder& adder, SliceRange range, std::vector<Precise> weights,
                           double error_of_weights, const Numbers& first, const Progress& progress);

}  // namespace feynbench
