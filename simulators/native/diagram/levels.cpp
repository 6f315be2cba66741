// The level-by-level construction of arXiv:2510.06775. At level i a subfunction is
// γ + (r/2)·g(x) + f_2(x), where f_2 is common to the level and g lies in a row space of dimension
// r_i. Its key packs γ and g's coordinates c, and indexes a flat table of the level.
#include <bit>
#include <cmath>

#include "diagram.hpp"
#include "row_space.hpp"

namespace diagram {
namespace {

using Key = std::uint32_t;  // c · 2^constant_bits + γ
constexpr int key_bits = 31;

// The linear map on coordinates, tabulated for every c and shifted into its place in a key.
void tabulate(const Transition& transition, int constant_bits, std::vector<Key>& images) {
  images.resize(std::size_t{1} << transition.basis_images.size());
  images[0] = 0;
  for (std::size_t filled = 1; const Index image : transition.basis_images) {
    for (std::size_t c = 0; c < filled; ++c) {
      images[filled + c] = images[c] ^ image << constant_bits;
    }
    filled *= 2;
  }
}

}  // namespace

Diagram build_by_levels(const Polynomial& polynomial, Guard& guard) {
  const Index modulus = polynomial.modulus;
  const int constant_bits = std::bit_width(modulus - 1);
  const Key constant_mask = (Key{1} << constant_bits) - 1;
  const auto steps = transitions(polynomial, key_bits - constant_bits, guard);

  // Every c occurs, so a level has at least 2^(r_i) entries: a hopeless diagram fails here.
  double least_entries = 0, least_entries_done = 0;
  std::size_t max_rank = 0;
  for (const Transition& step : steps) {
    least_entries += std::ldexp(1, step.basis_images.size());
    max_rank = std::max(max_rank, step.next_rank);
  }
  const std::size_t max_keys = std::size_t{1} << (max_rank + constant_bits);
  double bytes = sizeof(Key) * (3.0 * max_keys + std::ldexp(1, max_rank));
  guard.require(bytes + sizeof(Children) * least_entries);

  Diagram diagram{modulus, {}, {}};
  std::vector<Key> keys{0}, next_keys, images;
  std::vector<Index> table;
  for (auto* buffer : {&keys, &next_keys, &table}) buffer->reserve(max_keys + 1);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Transition& step = steps[i];
    guard.require(bytes += sizeof(Children) * keys.size());
    tabulate(step, constant_bits, images);
    table.assign(std::size_t{1} << (step.next_rank + constant_bits), no_index);
    next_keys.resize(std::min(2 * keys.size(), table.size()) + 1);

    // An empty slot holds no_index, which is above `found`. A key that is not new is written
    // past the end of the list, for the next one to overwrite.
    Index found = 0;
    const auto find_or_insert = [&](Key key) {
      const Index position = std::min(table[key], found);
      table[key] = position;
      next_keys[found] = key;
      found += position == found;
      return position;
    };
    const Key row = step.row_image << constant_bits;
    const Index linear = polynomial.linear[i];
    const Index flipped = (linear + (step.first_pivot_is_here ? modulus / 2 : 0)) % modulus;
    const Index increments[] = {linear, flipped};  // b_i + (r/2)·α_i, by c_0

    auto& level = diagram.levels.emplace_back(keys.size());
    guard.for_each(keys.size(), [&](std::size_t entry) {
      const Key c = keys[entry] >> constant_bits, constant = keys[entry] & constant_mask;
      const Key image = images[c], sum = constant + increments[c & 1];
      const Index low = find_or_insert(image | constant);
      const Index high = find_or_insert((image ^ row) | std::min(sum, sum - modulus));
      level[entry] = {low, high};
    });
    next_keys.resize(found);
    keys.swap(next_keys);
    guard.set_fraction_done((least_entries_done += images.size()) / least_entries);
  }
  diagram.terminals.assign(keys.begin(), keys.end());  // The last cut has rank 0: a key is γ.
  return diagram;
}

}  // namespace diagram
