// Drawing from a state vector.
#pragma once

#include <span>
#include <vector>

#include "rank/sum/precise.hpp"

namespace feynbench {

// For each of the ascending `fractions` in [0, 1), the place at which the running sum of |value|²
// passes that fraction of its total. Empty if all values are 0.
inline std::vector<std::size_t> places_at(std::span<const Complex> values,
                                          std::span<const double> fractions) {
  const auto weight = [](Complex value) {
    return value.real() * value.real() + value.imag() * value.imag();
  };
  double total = 0, sum = 0;
  for (Complex value : values) total += weight(value);
  std::vector<std::size_t> places;
  for (std::size_t place = 0; total > 0 && places.size() < fractions.size(); ++place) {
    sum += weight(values[place]);
    while (places.size() < fractions.size() &&
           (fractions[places.size()] * total < sum || sum >= total)) {
      places.push_back(place);
    }
  }
  return places;
}

}  // namespace feynbench
