#include "rank/plan/fitting.hpp"

#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

// The caller leaves this much beside the machine's bytes, for the bookkeeping of a small plan.
constexpr double kSpareBytes = 4e6;

// Annealing between two slices must keep the stretches that the earlier ones have lowered.
constexpr double kWarmthBetweenSlices = 0.3;

// What a plan holds beside its tables: copies of the graph, and the programs.
double bookkeeping_bytes(const GraphSum& sum) {
  constexpr double kBytesPerVertex = 600, kGraphCopies = 4;
  double words = 0;
  for (int vertex : sum.vertices) words += double(sum.graph[vertex].words());
  return kBytesPerVertex * double(sum.vertices.size()) + kGraphCopies * sizeof(Word) * words;
}

}  // namespace

double Draft::seconds(int widest) const {
  constexpr double kBitsLostForEachBit = 0.5;
  const int excess = fits ? 0 : std::max(0, slicer.rest().width - widest);
  return slicer.seconds() * std::exp2(kBitsLostForEachBit * std::min(excess, 64));
}

Fitter::Fitter(const GraphSum& sum, const Machine& machine, const SearchOptions& options)
    : machine_(machine),
      options_(options),
      bytes_(machine.bytes - std::max(0.0, bookkeeping_bytes(sum) - kSpareBytes)) {
  if (bytes_ <= 0) throw PlanDoesNotFit{};
  widest_ = std::clamp(std::ilogb(bytes_ / double(machine.kernels->entry_bytes)), 0, kMaxWidth);
}

bool Fitter::is_within_reach(const Draft& draft) const {
  return draft.slicer.seconds() * machine_.kernels->slowdown <= options_.reach_s;
}

// The widest tables of a stem may exist only in the buffers of its passes. A split changes the
// weights too little to matter here.
bool Fitter::check_fit(Draft& draft) const {
  constexpr int kMostBitsInBuffers = 6;
  const Slicer& slicer = draft.slicer;
  draft.contraction = nullptr;
  if (slicer.rest().width > std::min(kMaxWidth, widest_ + kMostBitsInBuffers)) {
    return draft.fits = false;
  }
  auto contraction = compile_contraction(slicer.network(), slicer.rest().tree,
                                         weights_of(*draft.sum, draft.variables), machine_);
  draft.fits = bytes_to_run(*contraction, *machine_.kernels, machine_.threads) <= bytes_;
  if (draft.fits && std::ranges::all_of(slicer.splits(), &Split::is_one_vertex)) {
    draft.contraction = std::move(contraction);
  }
  return draft.fits;
}

void Fitter::fit(Draft& draft, double min_slices, Aim aim, double seconds, Random& random,
                 const Checkpoint& checkpoint) const {
  Slicer& slicer = draft.slicer;
  const double excess = std::max({1.0, slicer.rest().width + 1.0 - widest_, std::log2(min_slices)});
  draft.fits = false;
  draft.contraction = nullptr;
  if (slicer.rest().width <= widest_ && slicer.slices() >= min_slices && is_within_reach(draft)) {
    slice_for_speed(draft, std::exchange(seconds, seconds / 4), random, checkpoint);
    if (check_fit(draft)) return;
  }
  const int slices_before = slicer.own_slices();
  while (is_within_reach(draft) && !(check_fit(draft) && slicer.slices() >= min_slices)) {
    if (checkpoint) checkpoint();
    aim.widest = draft.fits ? kMaxWidth : std::min(widest_, slicer.rest().width - 1);
    if (!slicer.slice_one(aim, random)) return;
    draft.fits = false;
    slicer.improve(aim.widest, seconds / (2 * excess), kWarmthBetweenSlices, options_.shape, random,
                   checkpoint);
  }
  if (!draft.fits || slicer.own_slices() == slices_before) return;
  const Draft fitting = draft;
  slice_for_speed(draft, seconds / 4, random, checkpoint);
  if (slicer.slices() > fitting.slicer.slices() && !check_fit(draft)) draft = fitting;
}

// A smaller table is cleared sooner and may stay in a cache, so some repeated work pays. The gain
// comes only after several slices, so this looks ahead until no gain is left to be had.
void Fitter::slice_for_speed(Draft& draft, double seconds, Random& random,
                             const Checkpoint& checkpoint) const {
  constexpr double kWorthwhile = 0.97, kWorthTryingOnATree = 0.9;
  const int bits_to_go = draft.slicer.rest().width - kCachedBits;
  if (bits_to_go <= 0 || options_.effort == 0) return;
  Slicer slicer = draft.slicer;
  const double each = seconds / (bits_to_go + 2);
  while (slicer.rest().width > kCachedBits && (seconds -= slicer.seconds_to_slice()) > 0) {
    const double least = slicer.slices() * slicer.rest().seconds_in_cache;
    if (least > (slicer.is_line() ? kWorthwhile : kWorthTryingOnATree) * draft.slicer.seconds())
      return;
    if (!slicer.slice_one({.widest = slicer.rest().width - 1}, random)) return;
    slicer.improve(kMaxWidth, each - slicer.seconds_to_slice(), kWarmthBetweenSlices,
                   options_.shape, random, checkpoint);
    if (slicer.seconds() < kWorthwhile * draft.slicer.seconds()) draft.slicer = slicer;
  }
}

void Fitter::slice_cheaply(Draft& draft, double slices, double seconds, Random& random,
                           const Checkpoint& checkpoint) const {
  constexpr double kMostWork = 1.09;
  const double most_operations = kMostWork * draft.slicer.operations();
  const double most_seconds = kMostWork * draft.slicer.seconds();
  const double each = seconds / std::max(4.0, std::log2(slices / draft.slicer.slices()));
  // Each part runs in a new process, and pays for its pages again.
  const auto is_too_wide = [&] {
    constexpr double kMostForPages = 0.02, kShortestPart = 0.05;
    const double part_s = std::max(draft.slicer.seconds() / slices, kShortestPart);
    const int width = draft.slicer.rest().width;
    return slices > 1 && width > 20 && memory_price(width) > kMostForPages * part_s;
  };
  while (draft.fits && (draft.slicer.slices() < slices || is_too_wide())) {
    Draft more = draft;
    const int width = draft.slicer.rest().width;
    if (!more.slicer.slice_one({.widest = is_too_wide() ? width - 1 : INT_MAX}, random)) return;
    more.slicer.improve(width, each, kWarmthBetweenSlices, options_.shape, random, checkpoint);
    if (more.slicer.operations() > most_operations || more.slicer.seconds() > most_seconds) return;
    if (!check_fit(more)) return;
    draft = std::move(more);
  }
}

Component Fitter::finish(const Draft& draft) const {
  Component component = draft.slicer.splits().empty()
                            ? Component{draft.variables, draft.slicer.network()}
                            : component_of(*draft.sum, draft.variables);
  component.unsliced_width = draft.unsliced_width;
  component.slice = draft.slicer.rest();
  for (const Split& split : draft.slicer.splits()) component.sliced.push_back(split.partner);
  if (is_within_reach(draft)) component.contraction = draft.contraction;
  return component;
}

Component Fitter::finish(const Draft& draft, GraphSum& sum, std::vector<Split>& splits) const {
  Order variables = draft.variables;
  Order sliced;
  for (Split split : draft.slicer.splits()) {
    if (split.is_one_vertex()) {
      sliced.push_back(split.partner);
      continue;
    }
    for (int& vertex : split.parity) vertex = variables[vertex];
    if (split.partner != Split::kImaginary) split.partner = variables[split.partner];
    sliced.push_back(int(variables.size()));
    variables.push_back(split_sum(sum, split));
    splits.push_back(std::move(split));
  }
  Component component = component_of(sum, std::move(variables));
  component.unsliced_width = draft.unsliced_width;
  component.slice = draft.slicer.rest();
  component.sliced = std::move(sliced);
  if (draft.fits && is_within_reach(draft))
    component.contraction = compile_component(sum, component, machine_);
  return component;
}

}  // namespace feynbench
