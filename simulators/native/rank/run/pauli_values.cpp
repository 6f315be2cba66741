#include "rank/run/pauli_values.hpp"

#include <algorithm>
#include <map>

namespace feynbench {
namespace {

constexpr Word kBlock = 256;

// Afterwards entry z is Σ_n (−1)^(z·n) · entry n.
void walsh_transform(std::span<double> entries) {
  for (std::size_t step = 1; step < entries.size(); step *= 2) {
    for (std::size_t first = 0; first < entries.size(); first += 2 * step) {
      for (std::size_t n = first; n < first + step; ++n) {
        const double other = entries[n + step];
        entries[n + step] = entries[n] - other;
        entries[n] += other;
      }
    }
  }
}

// The one entry z of that transform, by halving. It overwrites `scratch`.
double signed_sum(std::span<const double> entries, Word z, double* scratch) {
  const double* from = entries.data();
  for (std::size_t half = entries.size() / 2; half > 0; half /= 2, from = scratch) {
    const double sign = z & half ? -1 : 1;
    for (std::size_t n = 0; n < half; ++n) scratch[n] = from[n] + sign * from[n + half];
  }
  return from[0];
}

}  // namespace

// P|n⟩ = i^y · (−1)^(z·n) · |n ⊕ x⟩ for y letters Y. So the value is a signed sum of the real parts
// of conj(state[n ⊕ x]) · state[n] if y is even, and else of their imaginary parts.
std::vector<double> pauli_values(std::span<const Complex> state,
                                 std::span<const PauliMasks> strings,
                                 const std::function<void()>& checkpoint) {
  constexpr std::size_t kFewestForTransform = 8;
  std::map<std::pair<Word, bool>, std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < strings.size(); ++i) {
    groups[{strings[i].x, parity(strings[i].x & strings[i].z)}].push_back(i);
  }
  std::vector<DoubleDouble> sums(strings.size());
  std::vector<double> products(std::min<Word>(kBlock, state.size())), scratch(kBlock / 2);
  for (Word first = 0; first < state.size(); first += products.size()) {
    if (checkpoint && first % (64 * kBlock) == 0) checkpoint();
    for (const auto& [key, members] : groups) {
      const auto [x, is_imaginary] = key;
      for (Word n = 0; n < products.size(); ++n) {
        const Complex a = state[(first + n) ^ x];
        const Complex b = state[first + n];
        products[n] = is_imaginary ? a.real() * b.imag() - a.imag() * b.real()
                                   : a.real() * b.real() + a.imag() * b.imag();
      }
      const bool is_transformed = members.size() >= kFewestForTransform;
      if (is_transformed) walsh_transform(products);
      for (std::size_t i : members) {
        const Word z = strings[i].z;
        const double sum = is_transformed ? products[z % products.size()]
                                          : signed_sum(products, z, scratch.data());
        sums[i] = sums[i] + DoubleDouble{parity(z & first) ? -sum : sum};
      }
    }
  }
  std::vector<double> values;
  for (std::size_t i = 0; i < strings.size(); ++i) {
    const int letters_y = std::popcount(strings[i].x & strings[i].z);
    values.push_back((letters_y + 1) & 2 ? -sums[i].high : sums[i].high);
  }
  return values;
}

}  // namespace feynbench
