#include "rank/compile/contraction.hpp"

namespace feynbench {
namespace {

constexpr double kSmallestInArena = 1 << 18;
// A BLAS adds up longer sums in blocks.
constexpr int kLongestSumBits = 9;

// Cuts each stem into stages. Stems come after their branches, so inputs are earlier stages.
void add_stages(Contraction& contraction, const Trellis& trellis, std::span<const Precise> weights,
                const Target& target) {
  std::vector<Stage>& stages = contraction.stages;
  std::vector<int> stage_of;  // The last stage of each stem,
  std::vector<Frame> frames;  // and how its table lies.
  frames.reserve(trellis.stems.size());
  for (const std::vector<Step>& steps : trellis.stems) {
    Frame& frame = frames.emplace_back();
    contraction.roundings += double(steps.size());
    Stage stage;
    std::size_t begin = 0;
    const auto finish_stage = [&](std::size_t end) {
      const auto piece = std::span(steps).subspan(begin, end - begin);
      stage.program = compile(piece, weights, stage_of, target, frame);
      stage.bits = frame.bits;
      contraction.work += stage.program.work;
      stages.push_back(std::exchange(stage, {}));
      begin = end + 1;
    };
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const Join* join = steps[i].join;
      if (!join) continue;
      const int branch = stage_of[join->branch];
      if (fits_a_pass(join->form, target)) {
        contraction.roundings += std::ldexp(0.5, join->form.inner);
        stages[branch].matrices = std::make_unique<Transfer>(
            plan_matrices(*join, frames[join->branch], target.lane_bits));
        stage.inputs.push_back(branch);
        continue;
      }
      finish_stage(i);
      stage.inputs = {int(stages.size()) - 1, branch};
      stage.join = std::make_unique<TiledJoin>(
          plan_tiled_join(*join, frame, frames[join->branch], target.lane_bits));
      contraction.work += work_of(*stage.join, target.lane_bits);
      contraction.roundings += std::ldexp(0.5, std::min(stage.join->tile.inner, kLongestSumBits)) +
                               std::ldexp(0.5, stage.join->outer.inner - stage.join->part_bits);
    }
    finish_stage(steps.size());
    stage_of.push_back(int(stages.size()) - 1);
  }
  for (Word state : trellis.ghosts) contraction.outputs.push_back(frames.back().index_of(state));
}

// Of a stage's inputs, the one that needs most memory beyond its own table runs first, while the
// others hold none (Sethi and Ullman).
std::vector<int> schedule_of(const std::vector<Stage>& stages, const std::vector<double>& bytes) {
  std::vector<double> peak(stages.size());
  std::vector<std::vector<int>> inputs(stages.size());
  for (std::size_t s = 0; s < stages.size(); ++s) {
    inputs[s] = stages[s].inputs;
    std::ranges::stable_sort(inputs[s], {}, [&](int input) { return bytes[input] - peak[input]; });
    double held = 0;
    for (int input : inputs[s]) {
      peak[s] = std::max(peak[s], held + peak[input]);
      held += bytes[input];
    }
    peak[s] = std::max(peak[s], held + bytes[s]);
  }
  std::vector<int> schedule;
  for (std::vector<int> waiting{int(stages.size()) - 1}; !waiting.empty();) {
    schedule.push_back(waiting.back());
    waiting.pop_back();
    waiting.insert(waiting.end(), inputs[schedule.back()].begin(), inputs[schedule.back()].end());
  }
  std::ranges::reverse(schedule);
  return schedule;
}

// The largest arrays are placed first, each at the lowest offset that is free for its whole life.
void place_arrays(Contraction& contraction, const std::vector<double>& bytes) {
  struct Array {
    int stage, first, last;  // It lives from one place in the schedule to another.
    std::size_t bytes, offset = 0;
  };
  std::vector<Stage>& stages = contraction.stages;
  std::vector<Array> arrays;
  std::vector<int> array_of(stages.size(), -1);
  std::vector<double> outside(stages.size());
  double held = 0;
  for (int time = 0; time < int(stages.size()); ++time) {
    const int s = contraction.schedule[time];
    if (bytes[s] >= kSmallestInArena && !stages[s].matrices) {
      array_of[s] = int(arrays.size());
      arrays.push_back({s, time, time, std::size_t(bytes[s])});
    } else {
      outside[s] = stages[s].matrices ? 2 * bytes[s] : bytes[s];
    }
    held += outside[s];
    contraction.other_bytes = std::max(contraction.other_bytes, held);
    for (int input : stages[s].inputs) {
      held -= outside[input];
      if (array_of[input] >= 0) arrays[array_of[input]].last = time;
    }
  }
  std::ranges::stable_sort(arrays, std::greater(), &Array::bytes);
  std::vector<const Array*> placed;  // By offset.
  for (Array& array : arrays) {
    for (const Array* other : placed) {
      if (other->last < array.first || array.last < other->first) continue;
      if (array.offset + array.bytes <= other->offset) break;
      array.offset = std::max(array.offset, other->offset + other->bytes);
    }
    placed.insert(std::ranges::upper_bound(placed, array.offset, {}, &Array::offset), &array);
    stages[array.stage].arena_offset = array.offset;
    contraction.arena_bytes = std::max(contraction.arena_bytes, array.offset + array.bytes);
  }
}

}  // namespace

double work_of(const TiledJoin& join, int lane_bits) {
  return std::ldexp(1.0, join.tile.total() + join.outer.total() - lane_bits);
}

Contraction compile_tree(const Network& network, const Tree& tree, std::span<const Precise> weights,
                         const Target& target, std::size_t entry_bytes) {
  const Trellis trellis = build_trellis(network, tree);
  Contraction contraction;
  contraction.exponent = trellis.exponent;
  add_stages(contraction, trellis, weights, target);
  std::vector<double> bytes;
  for (const Stage& stage : contraction.stages) {
    bytes.push_back(double(entry_bytes << (stage.program.address_bits + target.lane_bits)));
  }
  contraction.schedule = schedule_of(contraction.stages, bytes);
  place_arrays(contraction, bytes);
  return contraction;
}

}  // namespace feynbench
