// The level-by-level construction of arXiv:2510.06775.
//
// Once the variables before level i have values, what is left of f is γ + (r/2)·g(x) + f_2(x). The
// part f_2 is common to the level. The constant γ and the linear function g tell its subfunctions
// apart, and g lies in a space whose dimension is the cut-rank r_i (row_space.hpp). So a
// subfunction has a short key, γ and the r_i coordinates of g, which indexes a flat table.
#include <bit>
#include <cmath>

#include "diagram/diagram.hpp"
#include "diagram/row_space.hpp"

namespace feynbench::diagram {
namespace {

using Key = std::uint32_t;  // coordinates · 2^constant_bits + γ
constexpr int kKeyBits = 31;

// images[c] becomes what the coordinates c turn into at the next level, in their place in a key.
void tabulate(const Transition& transition, int constant_bits, std::vector<Key>& images) {
  images.resize(std::size_t{1} << transition.basis_images.size());
  images[0] = 0;
  for (std::size_t filled = 1; const Index image : transition.basis_images) {
    for (std::size_t c = 0; c < filled; ++c) {
      images[filled + c] = images[c] ^ (image << constant_bits);
    }
    filled *= 2;
  }
}

}  // namespace

Diagram build_by_levels(const Polynomial& polynomial, Guard& guard) {
  const Index modulus = polynomial.modulus;
  const int constant_bits = std::bit_width(modulus - 1);
  const Key constant_mask = (Key{1} << constant_bits) - 1;
  const auto steps = transitions(polynomial, kKeyBits - constant_bits, guard);

  // All coordinates occur, so a level has at least 2^(r_i) entries: a hopeless diagram fails here.
  double least_entries = 0;
  double least_entries_done = 0;
  std::size_t max_rank = 0;
  for (const Transition& step : steps) {
    least_entries += std::ldexp(1, step.basis_images.size());
    max_rank = std::max(max_rank, step.next_rank);
  }
  const std::size_t max_keys = std::size_t{1} << (max_rank + constant_bits);
  double bytes = sizeof(Key) * (3.0 * max_keys + std::ldexp(1, max_rank));
  guard.require(bytes + sizeof(Children) * least_entries);

  Diagram diagram{modulus, {}, {}};
  std::vector<Key> keys{0};  // Of this level's entries.
  std::vector<Key> next_keys;
  std::vector<Key> images;
  std::vector<Index> table;  // From a key to its position in `next_keys`.
  for (auto* buffer : {&keys, &next_keys, &table}) buffer->reserve(max_keys + 1);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Transition& step = steps[i];
    bytes += sizeof(Children) * keys.size();
    guard.require(bytes);
    tabulate(step, constant_bits, images);
    table.assign(std::size_t{1} << (step.next_rank + constant_bits), kNoIndex);
    next_keys.resize(std::min(2 * keys.size(), table.size()) + 1);

    // This has no branch, since whether a key is new cannot be predicted. An empty slot holds
    // kNoIndex, so the minimum gives a new key the next position. A key that is not new is written
    // just past the end of the list, where the next key overwrites it.
    Index found = 0;
    const auto find_or_insert = [&](Key key) {
      const Index position = std::min(table[key], found);
      table[key] = position;
      next_keys[found] = key;
      found += position == found;
      return position;
    };
    const Key row = step.row_image << constant_bits;
    // What x_i = 1 adds to γ: its coefficient in f, and r/2 more if x_i occurs in g. Only the first
    // basis vector can contain x_i, so the lowest coordinate decides.
    const Index linear = polynomial.linear[i];
    const Index flipped = (linear + (step.first_pivot_is_here ? modulus / 2 : 0)) % modulus;
    const Index increments[] = {linear, flipped};

    auto& level = diagram.levels.emplace_back(keys.size());
    guard.for_each(keys.size(), [&](std::size_t entry) {
      const Key coordinates = keys[entry] >> constant_bits;
      const Key constant = keys[entry] & constant_mask;
      const Key image = images[coordinates];
      const Key sum = constant + increments[coordinates & 1];
      const Key sum_modulo_r = std::min(sum, sum - modulus);  // Below 0, the difference wraps.
      const Index low = find_or_insert(image | constant);
      const Index high = find_or_insert((image ^ row) | sum_modulo_r);
      level[entry] = {low, high};
    });
    next_keys.resize(found);
    keys.swap(next_keys);
    least_entries_done += images.size();
    guard.set_fraction_done(least_entries_done / least_entries);
  }
  diagram.terminals.assign(keys.begin(), keys.end());  // The last cut has rank 0: a key is γ.
  return diagram;
}

}  // namespace feynbench::diagram
