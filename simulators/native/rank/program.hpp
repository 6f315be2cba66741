// The sweep as operations on an array of SIMD vectors.
//
// The low bits of an index choose a lane, and the bits above them, the address, choose a vector.
// Addresses in use need not be consecutive: they are the subsets of a mask. Above the address
// stand context bits, which are fixed while an operation runs and contribute only signs.
#pragma once

#include <span>

#include "rank/trellis.hpp"

namespace feynbench {

// With u at address a, v at a ⊕ `offset` with its lanes permuted by ⊕ `lane_offset`, and t the
// weight with the sign of a:
enum class Kernel : char {
  kMultiply,   // u ← u + t·v, where the offset is 0.
  kRotate,     // u ← u + t'·v and v ← v + t·u, t' being the weight with the sign of v.
  kGrow,       // v ← t·u.
  kButterfly,  // u ← u + v and v ← t·(u − v).
  kFold,       // u ← u + v.
  kExchange,   // The lane bit `lane_offset` and the address bit `offset` change places.
  kRescale,    // Moves a common power of two out of the lanes `lane_offset` of every u.
  kPass,       // Runs passes[offset].
};

struct Operation {
  Kernel kernel;
  bool partner_flips = false;  // Whether t' = −t.
  unsigned lane_offset = 0, lane_signs = 0;
  Word addresses = 0, offset = 0;
  Word signs = 0;  // Over address and context.
  Word slice_signs = 0;
  Complex weight = 0;
  double work = 0;  // The vectors that it reads.
};

struct Pass;

struct Program {
  std::vector<Operation> operations;
  std::vector<Pass> passes;
  int address_bits = 0;  // The array holds 2^address_bits vectors.
  double work = 0;       // Of all the operations.
};

// Several steps at once, on blocks that fit a cache. A block is a coset of the directions in which
// the steps move entries. It is copied to a buffer, swept there and copied back in place.
struct Pass {
  Word blocks = 0;                 // The address bits that choose a block.
  std::vector<Word> gather = {};   // The address, within a block, of each bit of the buffer.
  Word result = 0;                 // The buffer's address bits in use at the end,
  std::vector<Word> scatter = {};  // and the address to which each of them, in order, returns.
  int context_shift = 0;           // Where the buffer's context begins.
  Program program = {};
};

struct Cache {
  int bits;             // The buffer holds 2^bits entries.
  int contiguous_bits;  // It is filled in runs of at least 2^contiguous_bits entries.
};

// `caches` go from the largest to the smallest. The sum ends at index 0.
Program compile(std::span<const Step> steps, int lane_bits, std::span<const Cache> caches);

}  // namespace feynbench
