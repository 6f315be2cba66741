#include "rank/passes.hpp"

#include <cmath>

namespace feynbench {
namespace {

int rank_change(const Step& step) { return (step.born != kNoSlot) - (step.dying != kNoSlot); }

// Adds to `moves` the directions of as many of `steps` as leave it and their growth within `room`
// bits, and returns their number and that growth. `index` is where each slot lies.
std::pair<std::size_t, int> take_steps(Steps steps, std::array<Word, 64> index, int room,
                                       Subspace& moves) {
  int growth = 0, peak = 0;
  std::size_t count = 0;
  for (const Step& step : steps) {
    const Word merged = step.dying == kNoSlot ? 0 : moves.remainder(index[step.dying]);
    Word moved = 0;
    if (step.born != kNoSlot) {
      // Up to the bit that the pass itself adds.
      index[step.born] = image(index.data(), step.shift ^ bit(step.born));
    } else {
      moved = moves.remainder(image(index.data(), step.shift));
    }
    growth += rank_change(step);
    const int added = (merged != 0) + (moved != 0 && moved != merged);
    if (moves.dimension() + added + std::max(peak, growth) > room) break;
    peak = std::max(peak, growth);
    moves.add(merged);
    moves.add(moved);
    ++count;
  }
  return {count, peak};
}

// How many of `steps` one pass can take, and the directions of its blocks.
std::pair<std::size_t, Subspace> longest_pass(const Emitter& outer, Steps steps, Cache cache) {
  const int room = cache.bits - outer.lane_bits;
  Subspace moves;
  moves.fill(outer.address_bits(), cache.contiguous_bits - outer.lane_bits);
  std::array<Word, 64> index = outer.frame.index;
  for (Word& where : index) where &= ~outer.lane_mask();
  const auto [count, peak] = take_steps(steps, index, room, moves);
  moves.fill(outer.address_bits(), room - peak);
  return {count, moves};
}

}  // namespace

Caches outgrown(Caches caches, int rank, const Step& step) {
  rank += std::max(0, rank_change(step));
  while (!caches.empty() && rank <= caches[0].bits) caches = caches.subspan(1);
  return caches;
}

std::vector<double> traffic_to_go(const Emitter& emitter, Steps steps, Caches caches) {
  std::array<Word, 64> own_bits;
  for (int slot = 0; slot < 64; ++slot) own_bits[slot] = bit(slot);
  int rank = std::popcount(emitter.local_bits());
  for (const Step& step : steps) rank += rank_change(step);
  std::vector<double> traffic(steps.size() + 1);
  for (std::size_t i = steps.size(); i-- > 0;) {
    rank -= rank_change(steps[i]);
    std::size_t count = 1;
    if (const Caches small = outgrown(caches, rank, steps[i]); !small.empty()) {
      // The layout is not known yet, so take it that no step moves within a contiguous run.
      const int room = small[0].bits - std::max(small[0].contiguous_bits, emitter.lane_bits);
      Subspace moves;
      count = take_steps(steps.subspan(i), own_bits, room, moves).first;
    }
    traffic[i] = std::ldexp(1.0, rank) + std::ranges::min(std::span(traffic).subspan(i + 1, count));
  }
  return traffic;
}

std::pair<std::size_t, Subspace> next_pass(const Emitter& outer, Steps steps, Cache cache,
                                           std::span<const double> traffic) {
  const auto ends = traffic.subspan(1, longest_pass(outer, steps, cache).first);
  const auto best = std::ranges::min_element(ends);
  return longest_pass(outer, steps.first(1 + (best - ends.begin())), cache);
}

}  // namespace feynbench
