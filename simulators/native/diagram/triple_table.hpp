// A hash table from three indices to one, with open addressing.
#pragma once

#include <array>
#include <bit>

#include "diagram/diagram.hpp"

namespace feynbench::diagram {

class TripleTable {
 public:
  using Key = std::array<Index, 3>;
  static constexpr std::size_t kMostBytesPerKey = 64;  // A new table is at least 1/4 full.

  explicit TripleTable(std::size_t expected) : slots_(std::bit_ceil(2 * expected + 2)) {}

  // The key's value, or kNoIndex.
  Index find(const Key& key) const { return slots_[position(key)].value; }

  // The key must be new.
  void insert(const Key& key, Index value) {
    ++size_;
    if (2 * size_ > slots_.size()) grow();
    slots_[position(key)] = {key, value};
  }

  // The most that the table holds during the next insertion: growing needs the old slots too.
  std::size_t peak_bytes() const {
    return sizeof(Slot) * slots_.size() * (2 * (size_ + 1) > slots_.size() ? 3 : 1);
  }

 private:
  struct Slot {
    Key key{};
    Index value = kNoIndex;
  };

  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.value != kNoIndex) slots_[position(slot.key)] = slot;
    }
  }

  // The slot that holds the key, or else the empty one where it belongs.
  std::size_t position(const Key& key) const {
    std::uint64_t hash = 0;
    for (const Index part : key) hash = (std::rotl(hash, 23) + part) * 0x9E3779B97F4A7C15;
    std::size_t i = hash >> (64 - std::countr_zero(slots_.size()));
    while (slots_[i].value != kNoIndex && slots_[i].key != key) {
      i = (i + 1) & (slots_.size() - 1);
    }
    return i;
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace feynbench::diagram
