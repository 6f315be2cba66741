// The linear map between the slots of a trellis and the bits of an array index.
#pragma once

#include <array>

#include "order/vertex_set.hpp"

namespace feynbench {

// The sum of the columns that `vector` selects.
inline Word image(const Word* columns, Word vector) {
  Word sum = 0;
  for_each_bit(vector, [&](int column) { sum ^= columns[column]; });
  return sum;
}

// `label` and `index` are inverse to each other on the bits and the slots in use.
struct Frame {
  Word bits = 0, slots = 0;
  std::array<Word, 64> label{};  // The state, over slots, that lies at each single index bit.
  std::array<Word, 64> index{};  // Where the state of each single slot lies.

  Word label_of(Word where) const { return image(label.data(), where); }
  Word index_of(Word state) const { return image(index.data(), state); }

  // The mask m with m·index = signs·state.
  Word sign_mask(Word signs) const {
    Word mask = 0;
    for_each_bit(bits, [&](int b) { mask |= Word(parity(label[b] & signs)) << b; });
    return mask;
  }

  // The entries whose bit `pivot` is set move by `offset`, which lacks that bit.
  void shear(int pivot, Word offset) {
    label[pivot] ^= label_of(offset);
    for_each_bit(slots, [&](int s) { index[s] ^= index[s] >> pivot & 1 ? offset : 0; });
  }

  // The states that differ in `slot` become one, at the index whose bit `pivot` is clear.
  void drop(int slot, int pivot) {
    const Word direction = index[slot];
    bits &= ~bit(pivot);
    slots &= ~bit(slot);
    for_each_bit(slots, [&](int s) { index[s] ^= index[s] >> pivot & 1 ? direction : 0; });
    for_each_bit(bits, [&](int b) { label[b] &= ~bit(slot); });
  }

  // `state` has the new `slot`, and lies at `where`, which has the new bit `pivot`.
  void add(int slot, Word state, int pivot, Word where) {
    index[slot] = where ^ index_of(state ^ bit(slot));
    label[pivot] = state ^ label_of(where ^ bit(pivot));
    bits |= bit(pivot);
    slots |= bit(slot);
  }

  // Two index bits change places, whether in use or not.
  void exchange(int a, int b) {
    const auto exchanged = [&](Word word) {
      return (word >> a ^ word >> b) & 1 ? word ^ bit(a) ^ bit(b) : word;
    };
    std::swap(label[a], label[b]);
    bits = exchanged(bits);
    for_each_bit(slots, [&](int s) { index[s] = exchanged(index[s]); });
  }
};

}  // namespace feynbench
