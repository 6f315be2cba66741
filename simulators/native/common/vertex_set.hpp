// A set of vertices that is cheap both when sparse and when dense.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "common/bits.hpp"

namespace feynbench {

// A bit vector that stores only its non-zero words, in ascending order.
class VertexSet {
 public:
  bool empty() const { return blocks_.empty(); }
  int first() const { return blocks_.front().index * 64 + lowest_bit(blocks_.front().bits); }
  int last() const { return blocks_.back().index * 64 + highest_bit(blocks_.back().bits); }
  bool single() const { return blocks_.size() == 1 && std::has_single_bit(blocks_[0].bits); }
  bool operator==(const VertexSet&) const = default;

  int size() const {
    int count = 0;
    for (const Block& block : blocks_) count += std::popcount(block.bits);
    return count;
  }

  // The words that it stores, to which the work of a sum is proportional.
  int words() const { return int(blocks_.size()); }

  void reserve(int words) { blocks_.reserve(words); }

  bool contains(int vertex) const {
    auto at = std::ranges::lower_bound(blocks_, vertex / 64, {}, &Block::index);
    return at != blocks_.end() && at->index == vertex / 64 && (at->bits & bit(vertex % 64));
  }

  void toggle(int vertex) {
    const Block change{vertex / 64, bit(vertex % 64)};
    if (blocks_.empty() || blocks_.back().index < change.index) return blocks_.push_back(change);
    auto at = blocks_.back().index == change.index
                  ? blocks_.end() - 1
                  : std::ranges::lower_bound(blocks_, change.index, {}, &Block::index);
    if (at->index != change.index) {
      blocks_.insert(at, change);
    } else if (!(at->bits ^= change.bits)) {
      blocks_.erase(at);
    }
  }

  // Symmetric difference: the sum over GF(2).
  VertexSet& operator^=(const VertexSet& other) {
    // Merging from the back needs no second buffer.
    std::size_t mine = blocks_.size();
    std::size_t theirs = other.blocks_.size();
    std::size_t out = mine + theirs;
    blocks_.resize(out);
    while (theirs) {
      Block next = other.blocks_[theirs - 1];
      if (mine && blocks_[mine - 1].index > next.index) {
        next = blocks_[--mine];
      } else {
        --theirs;
        if (mine && blocks_[mine - 1].index == next.index) next.bits ^= blocks_[--mine].bits;
      }
      if (next.bits) blocks_[--out] = next;
    }
    blocks_.erase(blocks_.begin() + mine, blocks_.begin() + out);
    return *this;
  }

  // Whether the two sets share an odd number of vertices: their inner product over GF(2).
  bool dot(const VertexSet& other) const {
    Word shared = 0;
    auto theirs = other.blocks_.begin();
    for (const Block& block : blocks_) {
      while (theirs != other.blocks_.end() && theirs->index < block.index) ++theirs;
      if (theirs == other.blocks_.end()) break;
      if (theirs->index == block.index) shared ^= theirs->bits & block.bits;
    }
    return parity(shared);
  }

  // Removes the vertices from `begin` up to, but not including, `end`.
  void erase(int begin, int end) {
    std::size_t kept = 0;
    for (Block block : blocks_) {
      const auto below = [&](int vertex) {
        return low_bits(std::clamp(vertex - block.index * 64, 0, 64));
      };
      block.bits &= below(begin) | ~below(end);
      if (block.bits) blocks_[kept++] = block;
    }
    blocks_.resize(kept);
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const Block& block : blocks_) {
      for_each_bit(block.bits, [&](int offset) { visit(block.index * 64 + offset); });
    }
  }

  // A hash of the set, with `extra` added to it unless negative.
  Word hash(int extra = -1) const {
    Word sum = 0;
    Word pending = extra < 0 ? 0 : bit(extra % 64);
    for (Block block : blocks_) {
      if (pending && block.index == extra / 64) block.bits |= std::exchange(pending, 0);
      sum += mix(block);
    }
    return pending ? sum + mix({extra / 64, pending}) : sum;
  }

 private:
  struct Block {
    int index;
    Word bits;
    bool operator==(const Block&) const = default;
  };

  static Word mix(Block block) {
    Word word = (block.bits ^ block.bits >> 31) * 0x9e3779b97f4a7c15 + Word(block.index);
    word = (word ^ word >> 29) * 0xbf58476d1ce4e5b9;
    return word ^ word >> 32;
  }

  std::vector<Block> blocks_;
};

}  // namespace feynbench
