// The linear map between the slots of a table and the bits of its array's index.
#pragma once

#include <array>

#include "common/bits.hpp"

namespace feynbench {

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

  // Adds `slot` and the index bit `pivot`, by saying where one state with that slot lies. `state`
  // must have the slot, and `where` the pivot.
  void add(int slot, Word state, int pivot, Word where) {
    index[slot] = where ^ index_of(state ^ bit(slot));
    label[pivot] = state ^ label_of(where ^ bit(pivot));
    bits |= bit(pivot);
    slots |= bit(slot);
  }

  // The index bit `lane` changes places with `direction`, which has the bit `pivot`. Either of two
  // single bits may be out of use.
  void exchange(int lane, int pivot, Word direction) {
    const auto exchanged = [&](Word where) {
      return (where >> lane ^ where >> pivot) & 1 ? where ^ bit(lane) ^ direction : where;
    };
    const Word at_lane = label_of(direction);
    label[pivot] = label[lane] ^ label_of(direction ^ bit(pivot));
    label[lane] = at_lane;
    if (direction == bit(pivot)) bits = exchanged(bits);
    for_each_bit(slots, [&](int s) { index[s] = exchanged(index[s]); });
  }

  // Changes the basis of the states; no entry moves. Old slot s is the new state to_new[s], and
  // new slot s is the old state to_old[s].
  void rename_slots(const Word* to_new, const Word* to_old) {
    const std::array<Word, 64> old_index = index;
    slots = 0;
    for_each_bit(bits, [&](int b) {
      label[b] = image(to_new, label[b]);
      slots |= label[b];
    });
    for_each_bit(slots, [&](int s) { index[s] = image(old_index.data(), to_old[s]); });
  }
};

}  // namespace feynbench
