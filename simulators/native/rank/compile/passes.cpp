#include "rank/compile/passes.hpp"

#include <cmath>

namespace feynbench {
namespace {

// Where each slot lies in the array outside the pass. A direction that the pass itself adds counts
// as 0, because it needs no room in `moves`.
using Places = std::array<Word, 64>;

// Writes the directions in which `step` mixes entries to `directions`, returns their number, and
// moves `places` on past the step.
int follow(const Step& step, Places& places, Word* directions) {
  if (!step.join) {
    int count = 0;
    if (step.dying != kNoSlot) directions[count++] = places[step.dying];
    if (step.born == kNoSlot) {
      directions[count++] = image(places.data(), step.shift);
    } else {
      places[step.born] = image(places.data(), step.shift ^ bit(step.born));
    }
    return count;
  }
  const JoinForm& form = step.join->form;
  const int kept = form.rows + form.batch;
  Places of_coordinate{};
  for (int c = 0; c < kept; ++c) of_coordinate[c] = image(places.data(), form.stem.states[c]);
  for (int j = 0; j < form.inner; ++j) {
    directions[j] = image(places.data(), form.stem.states[kept + j]);
  }
  for (int slot = 0; slot < kMaxWidth + 2; ++slot) {
    places[slot] = image(of_coordinate.data(), step.join->result_coordinates[slot]);
  }
  return form.inner;
}

// How many of `directions` are new to `moves`.
int new_dimensions(const Subspace& moves, std::span<const Word> directions) {
  TaggedBasis added;
  for (Word direction : directions) added.add({moves.remainder(direction), 0});
  return std::popcount(added.pivots);
}

// Adds to `moves` the directions of as many of `steps` as leave it and their growth within `room`
// address bits, and returns their number and that growth.
std::pair<std::size_t, int> take_steps(Steps steps, Places places, int room, int lane_bits,
                                       Subspace& moves) {
  int growth = 0;
  int peak = 0;
  int fewest_bits = 0;  // That the block must have at the start, for the products.
  std::size_t count = 0;
  for (const Step& step : steps) {
    Word storage[64];
    const std::span directions(storage, follow(step, places, storage));
    if (step.join) {
      const int needed = bits_for_product(step.join->form, lane_bits) - lane_bits;
      fewest_bits = std::max(fewest_bits, needed - growth);
    }
    growth += step.rank_change();
    const int bits = std::max(fewest_bits, moves.dimension() + new_dimensions(moves, directions));
    if (bits + std::max(peak, growth) > room) break;
    peak = std::max(peak, growth);
    for (Word direction : directions) moves.add(direction);
    ++count;
  }
  return {count, peak};
}

// How many of `steps` one pass can take, and the directions of its blocks.
std::pair<std::size_t, Subspace> longest_pass(const Emitter& outer, Steps steps, Cache cache) {
  const int room = cache.bits - outer.lane_bits;
  Subspace moves;
  moves.fill(outer.address_bits(), cache.contiguous_bits - outer.lane_bits);
  Places places = outer.frame.index;
  for (Word& where : places) where &= ~outer.lane_mask();
  const auto [count, peak] = take_steps(steps, places, room, outer.lane_bits, moves);
  moves.fill(outer.address_bits(), room - peak);
  return {count, moves};
}

}  // namespace

Caches outgrown(Caches caches, int rank, const Step& step) {
  rank += std::max(0, step.rank_change());
  while (!caches.empty() && rank <= caches[0].bits) caches = caches.subspan(1);
  return caches;
}

std::vector<double> traffic_to_go(const Emitter& emitter, Steps steps, Caches caches) {
  Places own_bits;
  for (int slot = 0; slot < 64; ++slot) own_bits[slot] = bit(slot);
  int rank = std::popcount(emitter.local_bits());
  for (const Step& step : steps) rank += step.rank_change();
  std::vector<double> traffic(steps.size() + 1);
  for (std::size_t i = steps.size(); i-- > 0;) {
    rank -= steps[i].rank_change();
    std::size_t count = 1;
    if (const Caches small = outgrown(caches, rank, steps[i]); !small.empty()) {
      // The layout is not known yet, so take it that no step moves within a contiguous run.
      const int room = small[0].bits - std::max(small[0].contiguous_bits, emitter.lane_bits);
      Subspace moves;
      count = take_steps(steps.subspan(i), own_bits, room, emitter.lane_bits, moves).first;
      count = std::max<std::size_t>(count, 1);
    }
    traffic[i] = double(bit(rank)) + std::ranges::min(std::span(traffic).subspan(i + 1, count));
  }
  return traffic;
}

std::pair<std::size_t, Subspace> next_pass(const Emitter& outer, Steps steps, Cache cache,
                                           std::span<const double> traffic) {
  const auto ends = traffic.subspan(1, longest_pass(outer, steps, cache).first);
  if (ends.empty()) return {};
  const auto best = std::ranges::min_element(ends);
  return longest_pass(outer, steps.first(1 + (best - ends.begin())), cache);
}

}  // namespace feynbench
