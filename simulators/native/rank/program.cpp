// Compiles the steps into nested passes, one level for each cache.
#include "rank/program.hpp"

#include "rank/passes.hpp"

namespace feynbench {
namespace {

constexpr int kNoContext = 63;
// Copying between two caches costs about as much as this many steps save in the faster one.
constexpr std::size_t kStepsPerCopy = 3;

void emit_steps(Emitter& emitter, Steps steps, Caches caches);

void emit_pass(Emitter& outer, Steps steps, const Subspace& moves, Caches caches) {
  const int lanes = outer.lane_bits, capacity = caches[0].bits;
  Frame& frame = outer.frame;
  Pass pass{.blocks = (outer.address_bits() & ~moves.pivots) >> lanes,
            .context_shift = capacity - lanes};

  // The buffer's bits are the lanes, then the directions, then as context all other bits.
  std::array<Word, 64> to_outer{}, to_inner{};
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
    pass.gather.push_back(moves.basis[p] >> lanes);
  });
  next = capacity;
  const Word context = frame.bits & ~moves.pivots & ~outer.lane_mask();
  for_each_bit(context, [&](int b) { name(next++, b, bit(b)); });
  for_each_bit(frame.slots, [&](int s) {
    const Word where = frame.index[s];
    inner.index[s] = image(to_inner.data(), moves.remainder(where) | (where & moves.pivots));
  });

  Emitter emitter(lanes, capacity, inner);
  emit_steps(emitter, steps, caches.subspan(1));
  inner = emitter.frame;

  // The result returns along the old directions, and along free bits if it has grown.
  Word reusable = moves.pivots, taken = frame.bits | outer.lane_mask();
  frame.bits = context | (inner.bits & outer.lane_mask());
  for (int b = 0; b < lanes; ++b) to_outer[b] = bit(b), frame.label[b] = inner.label[b];
  for_each_bit(context, [&](int b) { frame.label[b] = inner.label_of(to_inner[b]); });
  for_each_bit(emitter.address_bits(), [&](int b) {
    const int pivot = lowest_bit(reusable ? reusable : ~taken);
    to_outer[b] = reusable ? moves.basis[pivot] : bit(pivot);
    reusable &= reusable - 1;
    taken |= bit(pivot);
    frame.bits |= bit(pivot);
    frame.label[pivot] = inner.label[b] ^ frame.label_of(to_outer[b] ^ bit(pivot));
    pass.scatter.push_back(to_outer[b] >> lanes);
  });
  frame.slots = inner.slots;
  for_each_bit(frame.slots,
               [&](int s) { frame.index[s] = image(to_outer.data(), inner.index[s]); });
  outer.occupy(outer.local_bits());

  pass.result = emitter.address_bits() >> lanes;
  pass.program = std::move(emitter.program);
  outer.emit({.kernel = Kernel::kPass,
              .offset = outer.program.passes.size(),
              .work = std::ldexp(pass.program.work, std::popcount(pass.blocks))});
  outer.program.passes.push_back(std::move(pass));
}

void emit_steps(Emitter& emitter, Steps steps, Caches caches) {
  const std::vector<double> traffic = traffic_to_go(emitter, steps, caches);
  for (std::size_t i = 0; i < steps.size();) {
    const Caches small = outgrown(caches, std::popcount(emitter.local_bits()), steps[i]);
    if (small.empty()) {
      emitter.emit(steps[i++]);
      continue;
    }
    const auto [count, moves] =
        next_pass(emitter, steps.subspan(i), small[0], std::span(traffic).subspan(i));
    const bool in_buffer = emitter.capacity != kNoContext;
    if (in_buffer && small.size() == 1 && count <= kStepsPerCopy) {
      for (const Step& step : steps.subspan(i, count)) emitter.emit(step);
    } else {
      emit_pass(emitter, steps.subspan(i, count), moves, small);
    }
    i += count;
  }
}

// A bound on the bits by which a step moves the size of the state, short of an exact zero.
double range_of(const Step& step) {
  double smallest = 0.25;
  const Complex w = step.weight, i(0, 1);
  for (Complex factor : {w, 1.0 + w, 1.0 - w, i + w, i - w}) {
    if (factor != Complex(0)) smallest = std::min(smallest, std::norm(factor));
  }
  return 1 - std::ilogb(smallest) / 2;
}

}  // namespace

Program compile(Steps steps, int lane_bits, Caches caches) {
  constexpr double kSafeRange = 800;
  Emitter emitter(lane_bits, kNoContext, {});
  emitter.program.operations.reserve(3 * steps.size());
  while (!steps.empty()) {
    std::size_t count = 0;
    for (double range = 0; count < steps.size() && range < kSafeRange; ++count) {
      range += range_of(steps[count]);
    }
    emit_steps(emitter, steps.first(count), caches);
    steps = steps.subspan(count);
    if (!steps.empty()) emitter.emit_rescale();
  }
  return std::move(emitter.program);
}

}  // namespace feynbench
