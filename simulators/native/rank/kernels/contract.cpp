#include "rank/kernels/contract.hpp"

#include <atomic>
#include <thread>

#include "rank/kernels/blas.hpp"

namespace feynbench {
namespace {

bool needs_blas(const Contraction& contraction, const KernelSet& kernels) {
  return std::ranges::any_of(contraction.stages, [&](const Stage& stage) {
    return stage.join && uses_blas(*stage.join, kernels.precision);
  });
}

// The bytes of the partial sums of a join that is summed in parts.
std::size_t part_bytes(const TiledJoin& join, const KernelSet& kernels) {
  const int bits = join.result.tile_bits + int(join.result.tile_offsets.size()) + join.part_bits;
  return join.part_bits ? kernels.entry_bytes << bits : 0;
}

// The power of two that brings the table's largest entry near 1. The table's exponent makes up for
// it, so the caller must apply it.
double take_out_exponent(Table& table) {
  const double largest = table.largest.value_or(0);
  const int exponent = std::isnormal(largest) ? std::ilogb(largest) : 0;
  table.exponent += exponent;
  table.drift.log2_energy -= 2 * exponent;
  table.largest.reset();
  return std::ldexp(1.0, -exponent);
}

void note_size(Table& table, const Size& size) {
  table.largest = size.largest;
  table.drift.observe(size);
}

}  // namespace

double contraction_bytes(const Contraction& contraction, const KernelSet& kernels, int threads) {
  std::size_t parts = 0;
  for (const Stage& stage : contraction.stages) {
    if (stage.join) parts = std::max(parts, padded(part_bytes(*stage.join, kernels)));
  }
  const double each = double(padded(Scratch(contraction, kernels).total())) +
                      needs_blas(contraction, kernels) * kBlasBytesPerThread;
  return double(padded(contraction.arena_bytes) + parts) + contraction.other_bytes + threads * each;
}

Contractor::Contractor(const Contraction& contraction, const KernelSet& kernels, int threads,
                       std::span<const Precise> weights)
    : contraction_(contraction),
      kernels_(kernels),
      weights_(weights),
      tables_(contraction.stages.size()),
      arena_(allocate_buffer(contraction.arena_bytes)) {
  if (needs_blas(contraction, kernels)) load_blas();
  const Scratch scratch(contraction, kernels);
  for (int i = 0; i < threads; ++i) workers_.emplace_back(kernels, scratch, tables_, weights);
}

const Table& Contractor::run(const Progress& progress, const Precise& start) {
  progress_ = &progress;
  done_ = 0;
  tables_.back() = {};
  for (int stage : contraction_.schedule) run_stage(stage, start);
  measure(contraction_.stages.back().bits, tables_.back());
  return tables_.back();
}

void Contractor::run_stage(int number, const Precise& start) {
  const Stage& stage = contraction_.stages[number];
  const Program& program = stage.program;
  Table& table = tables_[number];
  if (stage.arena_offset) {
    table.data = arena_.get() + *stage.arena_offset;
  } else {
    table.owned = allocate_buffer(kernels_.vector_bytes() << program.address_bits);
    table.data = table.owned.get();
  }
  if (stage.join) {
    run_join(stage, table);
  } else {
    kernels_.start(table.data, start);
  }
  const Operation* expected = program.operations.data();  // The drift is up to date until here.
  const auto expect_until = [&](const Operation* end) {
    expect_growth(program, {std::exchange(expected, end), end}, table.drift);
  };
  for (const Operation& op : program.operations) {
    if (op.kernel < Kernel::kMeasure) {
      workers_[0].run(program, op, table.data);
      table.largest.reset();
      done_ += op.work;
      continue;
    }
    expect_until(&op + 1);
    const Word bits = op.addresses << kernels_.lane_bits | op.lane_offset;
    if (op.kernel == Kernel::kPass) {
      run_pass(program.passes[op.offset], op.work, table);
    } else if (op.kernel == Kernel::kRescale) {
      rescale(bits, table);
    } else {
      measure(bits, table);
    }
  }
  expect_until(program.operations.data() + program.operations.size());
  for (int input : stage.inputs) table.exponent += std::exchange(tables_[input], {}).exponent;
  if (stage.matrices) {
    Buffer matrices = allocate_buffer(kernels_.entry_bytes << stage.matrices->tile_bits);
    const double factor = normalising_factor(stage.bits, table);
    kernels_.pack(*stage.matrices, 0, table.data, matrices.get(), factor);
    table.owned = std::move(matrices);
    table.data = table.owned.get();
  }
}

void Contractor::expect_growth(const Program& program, std::span<const Operation> operations,
                               Drift& drift) {
  double growth = 1;
  const auto grow_by = [&](const Operation& op) {
    if (op.kernel <= Kernel::kButterfly) growth *= 1 + std::norm(weights_[op.weight].rounded());
    if (growth > 0x1p500) drift.log2_energy += std::log2(std::exchange(growth, 1));
  };
  for (const Operation& op : operations) {
    if (op.kernel == Kernel::kPair) {
      grow_by(program.pairs[op.offset].first);
      grow_by(program.pairs[op.offset].second);
    } else if (op.kernel == Kernel::kPass) {
      const Program& inner = program.passes[op.offset].program;
      expect_growth(inner, inner.operations, drift);
    } else if (op.kernel == Kernel::kProduct) {
      const ProductOperation& product = program.products[op.offset];
      drift.join(tables_[product.stage].drift,
                 std::popcount(contraction_.stages[product.stage].bits),
                 lowest_bit(product.writes.size()));
    } else {
      grow_by(op);
    }
  }
  drift.log2_energy += std::log2(growth);
}

// Runs task(worker, n) for each n below `count`, and returns the size of what was written.
// Threads take the tasks from a common counter, a few neighbours at a time.
template <class Task>
Size Contractor::share_out(Word count, double work, Task task) {
  constexpr double kWorkPerThread = 1 << 17, kWorkPerTurn = 1 << 15;
  const Word turn = std::bit_ceil(Word(kWorkPerTurn * double(count) / (work + 1)) + 1);
  std::atomic<Word> next = 0;
  const auto take_turns = [&](Worker* worker) {
    for (Word first; (first = next.fetch_add(turn)) < count;) {
      if (worker == &workers_[0] && work > kWorkPerTurn) {
        (*progress_)((done_ + work * double(first) / double(count)) / (contraction_.work + 1));
      }
      for (Word n = first; n < std::min(count, first + turn); ++n) task(*worker, n);
    }
  };
  for (Worker& worker : workers_) {
    worker.written = {};
    worker.forget_tiles();
  }
  std::vector<std::thread> threads;
  const auto join = [&] { std::ranges::for_each(threads, &std::thread::join); };
  try {
    for (Word i = 1; i < workers_.size() && i < count && double(i) < work / kWorkPerThread; ++i) {
      threads.emplace_back(take_turns, &workers_[i]);
    }
    take_turns(&workers_[0]);
  } catch (...) {
    next = count;
    join();
    throw;
  }
  join();
  done_ += work;
  Size written;
  for (const Worker& worker : workers_) written += worker.written;
  return written;
}

void Contractor::run_pass(const Pass& pass, double work, Table& table) {
  const double factor = take_out_exponent(table);
  const Size size = share_out(bit(std::popcount(pass.blocks)), work, [&](Worker& worker, Word n) {
    worker.run_block(pass, table.data, n, factor);
  });
  if (pass.fills_lanes) note_size(table, size);
}

void Contractor::run_join(const Stage& stage, Table& result) {
  const TiledJoin& join = *stage.join;
  const auto operand = [&](int input) {
    Table& table = tables_[input];
    return Operand{table.data, normalising_factor(contraction_.stages[input].bits, table)};
  };
  const Operand stem = operand(stage.inputs[0]);
  const Operand branch = operand(stage.inputs[1]);
  result.drift = tables_[stage.inputs[0]].drift;
  result.drift.join(tables_[stage.inputs[1]].drift,
                    std::popcount(contraction_.stages[stage.inputs[1]].bits),
                    join.tile.columns + join.outer.columns);
  const Word tiles = bit(int(join.result.tile_offsets.size()));
  const double work = work_of(join, kernels_.lane_bits);
  if (join.part_bits == 0) {
    const Size size = share_out(tiles, work, [&](Worker& worker, Word tile) {
      worker.sum_tile(join, stem, branch, tile, 0, worker.result_tile());
      worker.written += kernels_.unpack(join.result, tile, worker.result_tile(), result.data);
    });
    return note_size(result, size);
  }
  const Buffer parts = allocate_buffer(part_bytes(join, kernels_));
  const auto sum_of = [&](Word tile, Word part) {
    return parts.get() + ((part * tiles + tile) * kernels_.entry_bytes << join.result.tile_bits);
  };
  share_out(tiles << join.part_bits, work, [&](Worker& worker, Word n) {
    worker.sum_tile(join, stem, branch, n % tiles, n / tiles, sum_of(n % tiles, n / tiles));
  });
  Size size;
  for (Word tile = 0; tile < tiles; ++tile) {
    for (Word part = 1; part < bit(join.part_bits); ++part) {
      kernels_.add(sum_of(tile, 0), sum_of(tile, part), bit(join.result.tile_bits));
    }
    size += kernels_.unpack(join.result, tile, sum_of(tile, 0), result.data);
  }
  note_size(result, size);
}

// Calls visit(operation, data) on pieces of the table that are short enough to be interrupted.
template <class Visit>
void Contractor::for_each_piece(Word bits, const Table& table, Visit visit) {
  constexpr int kPieceBits = 16;
  const Word addresses = bits >> kernels_.lane_bits;
  const Operation piece{
      .kernel = Kernel::kRescale,
      .lane_offset = static_cast<unsigned char>(bits & low_bits(kernels_.lane_bits)),
      .addresses = addresses & low_bits(kPieceBits)};
  const Word pieces = addresses ^ piece.addresses;
  for (Word n = 0; n < bit(std::popcount(pieces)); ++n) {
    if (n) (*progress_)(done_ / (contraction_.work + 1));
    visit(piece, table.data + spread(n, pieces) * kernels_.vector_bytes());
  }
}

void Contractor::measure(Word bits, Table& table) {
  if (table.largest) return;
  Size size;
  for_each_piece(bits, table, [&](const Operation& piece, char* data) {
    size += kernels_.measure(piece, data);
  });
  note_size(table, size);
}

double Contractor::normalising_factor(Word bits, Table& table) {
  measure(bits, table);
  return take_out_exponent(table);
}

void Contractor::rescale(Word bits, Table& table) {
  (*progress_)(done_ / (contraction_.work + 1));
  const double factor = normalising_factor(bits, table);
  for_each_piece(bits, table,
                 [&](const Operation& piece, char* data) { kernels_.scale(piece, data, factor); });
}

}  // namespace feynbench
