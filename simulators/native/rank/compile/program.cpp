// Compiles the steps into nested passes, one level for each cache.
#include "rank/compile/program.hpp"

#include "rank/compile/pairs.hpp"
#include "rank/compile/passes.hpp"
#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

constexpr int kNoContext = 63;
// Copying between two caches costs about as much as this many steps save in the faster one.
constexpr std::size_t kStepsPerCopy = 3;
// The error estimate looks at a small table this often, which takes the time of half a step.
constexpr std::size_t kStepsPerMeasurement = 24;

void add_direction(std::vector<Word>& carries, Word direction) {
  carries.push_back(direction ^ (carries.empty() ? 0 : carries.back()));
}

void emit_in_buffer(Emitter& emitter, Steps steps, Caches caches);

void emit_pass(Emitter& outer, Steps steps, const Subspace& moves, Caches caches) {
  const int lanes = outer.lane_bits;
  const int capacity = caches[0].bits;
  Frame& frame = outer.frame;
  Pass pass{.blocks = (outer.address_bits() & ~moves.pivots) >> lanes,
            .context_shift = capacity - lanes};

  // The buffer's bits are the lanes, then the directions, then as context all other bits.
  std::array<Word, 64> to_outer{};
  std::array<Word, 64> to_inner{};
  Frame inner{.slots = frame.slots};
  const auto name = [&](int inner_bit, int outer_bit, Word where) {
    to_outer[inner_bit] = where;
    to_inner[outer_bit] = bit(inner_bit);
    inner.label[inner_bit] = frame.label_of(where);
    inner.bits |= bit(inner_bit);
  };
  for_each_bit(frame.bits & outer.lane_mask(), [&](int b) { name(b, b, bit(b)); });
  int next = lanes;
  for_each_bit(moves.pivots, [&](int p) {
    name(next++, p, moves.basis[p]);
    add_direction(pass.gather, moves.basis[p] >> lanes);
  });
  next = capacity;
  const Word context = frame.bits & ~moves.pivots & ~outer.lane_mask();
  for_each_bit(context, [&](int b) { name(next++, b, bit(b)); });
  for_each_bit(frame.slots, [&](int s) {
    const Word where = frame.index[s];
    inner.index[s] = image(to_inner.data(), moves.remainder(where) | (where & moves.pivots));
  });

  Emitter emitter(lanes, capacity, inner, outer.stage_of);
  emit_in_buffer(emitter, steps, caches.subspan(1));
  inner = emitter.frame;

  // The result returns along the old directions, and along free bits if it has grown.
  Word reusable = moves.pivots;
  Word taken = frame.bits | outer.lane_mask();
  frame.bits = context | (inner.bits & outer.lane_mask());
  for (int b = 0; b < lanes; ++b) {
    to_outer[b] = bit(b);
    frame.label[b] = inner.label[b];
  }
  for_each_bit(context, [&](int b) { frame.label[b] = inner.label_of(to_inner[b]); });
  for_each_bit(emitter.address_bits(), [&](int b) {
    const int pivot = lowest_bit(reusable ? reusable : ~taken);
    to_outer[b] = reusable ? moves.basis[pivot] : bit(pivot);
    reusable &= reusable - 1;
    taken |= bit(pivot);
    frame.bits |= bit(pivot);
    frame.label[pivot] = inner.label[b] ^ frame.label_of(to_outer[b] ^ bit(pivot));
    add_direction(pass.scatter, to_outer[b] >> lanes);
  });
  frame.slots = inner.slots;
  for_each_bit(frame.slots,
               [&](int s) { frame.index[s] = image(to_outer.data(), inner.index[s]); });
  outer.occupy(outer.local_bits());

  pass.result = emitter.address_bits() >> lanes;
  pass.fills_lanes = (inner.bits & outer.lane_mask()) == outer.lane_mask();
  pass.program = std::move(emitter.program);
  fuse_pairs(pass.program);
  outer.emit({.kernel = Kernel::kPass,
              .offset = outer.program.passes.size(),
              .work = std::ldexp(pass.program.work, std::popcount(pass.blocks))});
  outer.program.passes.push_back(std::move(pass));
  outer.fill_lanes();
}

void emit_in_buffer(Emitter& emitter, Steps steps, Caches caches) {
  const std::vector<double> traffic = traffic_to_go(emitter, steps, caches);
  for (std::size_t i = 0; i < steps.size();) {
    const Caches small = outgrown(caches, std::popcount(emitter.local_bits()), steps[i]);
    if (small.empty()) {
      emitter.emit(steps[i++]);
      continue;
    }
    const auto [count, moves] =
        next_pass(emitter, steps.subspan(i), small[0], std::span(traffic).subspan(i));
    if (count == 0 || (small.size() == 1 && count <= kStepsPerCopy)) {
      emitter.emit(steps[i++]);
    } else {
      emit_pass(emitter, steps.subspan(i, count), moves, small);
      i += count;
    }
  }
}

// About the most bits by which a step moves the size of the table, short of an exact zero.
double range_of(const Step& step, std::span<const Precise> weights) {
  constexpr int kSpreadOfMatrix = 6;
  if (step.join) return step.join->form.inner + kSpreadOfMatrix;
  double smallest = 0.25;
  const Complex w = weights[step.weight].rounded();
  const Complex i(0, 1);
  for (Complex factor : {w, 1.0 + w, 1.0 - w, i + w, i - w}) {
    if (factor != Complex(0)) smallest = std::min(smallest, std::norm(factor));
  }
  return -0.5 * std::ilogb(smallest);
}

}  // namespace

bool fits_a_pass(const JoinForm& form, const Target& target) {
  if (!target.has_products || form.rows <= target.lane_bits) return false;
  if (!is_small_product(form.inner, form.columns, form.batch)) return false;
  if (target.caches.empty()) return true;
  const Cache cache = target.caches[0];
  const int bits = std::max(bits_for_product(form, target.lane_bits),
                            std::max(cache.contiguous_bits, target.lane_bits) + form.inner);
  return bits + std::max(0, form.columns - form.inner) <= cache.bits;
}

// A pass on the array measures its results, and the next one rescales them as it reads. Only
// between other operations does rescaling take a trip of its own.
Program compile(Steps steps, std::span<const Precise> weights, std::span<const int> stage_of,
                const Target& target, Frame& frame) {
  Emitter emitter(target.lane_bits, kNoContext, frame, stage_of);
  emitter.program.operations.reserve(3 * steps.size());
  const std::vector<double> traffic = traffic_to_go(emitter, steps, target.caches);
  // Entry i is the range of the steps before step i.
  std::vector<double> ranges(steps.size() + 1);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    ranges[i + 1] = ranges[i] + range_of(steps[i], weights);
  }
  // A table that a join has made may have drifted already.
  double rescaled_at = frame.bits ? -target.safe_range / 4 : 0;
  bool measured = frame.bits != 0;
  std::size_t measured_at = 0;
  std::pair<std::size_t, Subspace> pass;
  for (std::size_t i = 0; i < steps.size();) {
    const Caches small = outgrown(target.caches, std::popcount(emitter.local_bits()), steps[i]);
    pass.first = 0;
    if (!small.empty()) {
      const auto end = std::ranges::upper_bound(ranges, ranges[i] + target.safe_range);
      const std::size_t most = std::max<std::size_t>(end - ranges.begin() - 1 - i, 1);
      pass = next_pass(emitter, steps.subspan(i, most), small[0], std::span(traffic).subspan(i));
    }
    const std::size_t next = i + std::max<std::size_t>(pass.first, 1);
    if (measured && pass.first) rescaled_at = ranges[i];
    if (ranges[next] - rescaled_at > target.safe_range) {
      emitter.emit_on_all_entries(Kernel::kRescale);
      rescaled_at = ranges[i];
      measured_at = i;
    } else if (i - measured_at >= kStepsPerMeasurement) {
      emitter.emit_on_all_entries(Kernel::kMeasure);
      measured_at = i;
    }
    if (pass.first) {
      emit_pass(emitter, steps.subspan(i, pass.first), pass.second, small);
    } else {
      emitter.emit(steps[i]);
    }
    measured = pass.first && emitter.program.passes.back().fills_lanes;
    if (measured) measured_at = next;
    i = next;
  }
  frame = emitter.frame;
  return std::move(emitter.program);
}

}  // namespace feynbench
