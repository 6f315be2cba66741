// Steps of a stem as operations on an array of SIMD vectors.
//
// The low bits of an index choose a lane, and the bits above them, the address, choose a vector.
// Addresses in use need not be consecutive: they are the subsets of a mask. Above the address
// stand context bits, which are fixed while an operation runs: they say which block it is in.
#pragma once

#include <span>

#include "rank/compile/frame.hpp"
#include "rank/compile/trellis.hpp"
#include "rank/sum/scaled.hpp"

namespace feynbench {

// With u at address a, v at a ⊕ `offset` with its lanes permuted by ⊕ `lane_offset`, and t the
// weight with the sign of a:
enum class Kernel : char {
  kMultiply,   // u ← u + t·v, where the offset is 0.
  kRotate,     // u ← u + t'·v and v ← v + t·u, t' being the weight with the sign of v.
  kGrow,       // v ← t·u.
  kButterfly,  // u ← u + v and v ← t·(u − v).
  kFold,       // u ← u + v.
  kPermute,    // v is stored as it was read, with its lanes permuted.
  kExchange,   // The lane bit `lane_offset` and the address direction `offset` change places.
  kPair,       // Runs pairs[offset].
  kPhase,      // Runs phases[offset].
  kProduct,    // Runs products[offset].
  kMeasure,    // Finds the size of the lanes `lane_offset` of every u.
  kRescale,    // The same, and moves a common power of two out of them.
  kPass,       // Runs passes[offset].
};

struct Operation {
  Kernel kernel;
  bool partner_flips = false;  // Whether t' = −t.
  unsigned char lane_offset = 0, lane_signs = 0;
  int weight = 0;  // Its number, as in a Step.
  Word addresses = 0, offset = 0;
  Word signs = 0;   // Over address and context.
  double work = 0;  // About the vectors that it reads.
};

// Two operations at once, on groups of four vectors.
struct PairOperation {
  Operation first, second;
  // A group's first address is a subset of `outer`, plus one of `inner`. Those change no sign.
  Word outer;
  std::array<std::uint32_t, 16> inner{};
  int inner_count = 1;
  bool crossed = false;  // Whether the second pairs a `u` of the first with a `v` of it.
};

// A loop over a space of addresses visits them in counting order. After visit number n it moves by
// carries[j], j being the number of trailing ones of n: the sum of the directions 0 to j.

// Multiplies each entry by a power of i.
struct PhaseOperation {
  PhaseForm form;                   // Over the index, lanes and context included.
  std::vector<PhasePoint> carries;  // Over the addresses.
  std::array<unsigned char, 16> lane_turns;
  bool real;
};

// Multiplies groups of vectors by small matrices, in place. All lanes get the same matrix.
struct ProductOperation {
  // Where a group is read and written, and the number of its matrix.
  struct Cursor {
    Word read = 0, write = 0, matrix = 0;
  };

  static constexpr int kColumnBitsTogether = 2;

  // The stage that makes the matrices. Their entries are ordered by the lowest kColumnBitsTogether
  // bits of k, then by j, the rest of k, and g.
  int stage;
  std::vector<Word> reads, writes;  // The address, within a group, of each j and of each k.
  std::vector<Cursor> carries;
  std::vector<Cursor> context;  // What each context bit adds.
};

struct Pass;

struct Program {
  std::vector<Operation> operations;
  std::vector<PairOperation> pairs;
  std::vector<PhaseOperation> phases;
  std::vector<ProductOperation> products;
  std::vector<Pass> passes;
  int address_bits = 0;  // The array holds 2^address_bits vectors.
  double work = 0;       // Of all the operations.
};

// Several steps at once, on blocks that fit a cache. A block is a coset of the directions in which
// the steps move entries. It is copied to a buffer, worked on there and copied back in place.
struct Pass {
  Word blocks = 0;                 // The address bits that choose a block.
  std::vector<Word> gather = {};   // The carries of the block's addresses, in the buffer's order.
  Word result = 0;                 // The buffer's address bits in use at the end,
  std::vector<Word> scatter = {};  // and the carries of the addresses to which they return.
  bool fills_lanes = true;         // Whether all lanes are in use at the end.
  int context_shift = 0;           // Where the buffer's context begins.
  Program program = {};
};

constexpr int kSmallestCacheBits = 5, kLargestCacheBits = 17;

struct Cache {
  int bits;             // The buffer holds 2^bits entries.
  int contiguous_bits;  // It is filled in runs of at least 2^contiguous_bits entries.
};

// What a program is compiled for.
struct Target {
  int lane_bits;
  double safe_range;          // The bits by which entries may grow or shrink before a rescaling.
  bool has_products;          // Whether the kernels can run a ProductOperation.
  std::vector<Cache> caches;  // From the largest to the smallest.
};

// Whether the join's product is a tall table times small matrices, which a pass can hold.
bool fits_a_pass(const JoinForm& form, const Target& target);

// Compiles `steps` for a table that lies as `frame` says, and moves the frame on to their end.
// Their joins must fit a pass; stage_of[b] makes the matrices of the branch b. The weights only
// decide where to rescale.
Program compile(std::span<const Step> steps, std::span<const Precise> weights,
                std::span<const int> stage_of, const Target& target, Frame& frame);

}  // namespace feynbench
