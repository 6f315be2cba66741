#include "rank/compile/pairs.hpp"

#include "common/elimination.hpp"

namespace feynbench {
namespace {

// The bit of its offset that tells an operation's `u` from its `v`.
Word pivot_of(const Operation& op) { return op.offset & ~op.addresses; }

bool can_fuse(const Operation& first, const Operation& second) {
  const auto mixes = [](Kernel k) { return k == Kernel::kButterfly || k == Kernel::kRotate; };
  if (!mixes(first.kernel) && first.kernel != Kernel::kGrow) return false;
  if (!mixes(second.kernel) && second.kernel != Kernel::kFold) return false;
  // Both vectors of the first's pair must be a `u` for the second.
  return !(first.offset & pivot_of(second));
}

PairOperation fused(const Operation& first, const Operation& second) {
  const Word first_pivot = pivot_of(first);
  PairOperation pair{.first = first, .second = second, .outer = second.addresses & ~first_pivot};
  pair.crossed = second.offset & first_pivot;
  TaggedBasis by_signs;
  for_each_bit(pair.outer, [&](int b) {
    if (pair.inner_count == int(pair.inner.size())) return;
    const Word signs = (first.signs >> b & 1) | (second.signs >> b & 1) << 1;
    const TaggedBasis::Row row = by_signs.add({signs, bit(b)});
    if (row.vector) return;
    pair.outer ^= bit(b);
    for (int n = 0; n < pair.inner_count; ++n) {
      pair.inner[pair.inner_count + n] = pair.inner[n] ^ std::uint32_t(row.tag);
    }
    pair.inner_count *= 2;
  });
  return pair;
}

}  // namespace

void fuse_pairs(Program& program) {
  std::vector<Operation>& operations = program.operations;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    Operation op = operations[i];
    if (i + 1 < operations.size() && can_fuse(op, operations[i + 1])) {
      program.pairs.push_back(fused(op, operations[++i]));
      op = {.kernel = Kernel::kPair,
            .offset = program.pairs.size() - 1,
            .work = op.work + operations[i].work};
    }
    operations[kept++] = op;
  }
  operations.resize(kept);
}

}  // namespace feynbench
