#include "rank/sweep.hpp"

#include <atomic>
#include <numeric>
#include <thread>

#include "rank/buffer.hpp"

namespace feynbench {
namespace {

// The address bits of the largest buffer that passes need, at each depth of nesting.
void measure_buffers(const Program& program, std::vector<int>& bits, std::size_t depth = 0) {
  for (const Pass& pass : program.passes) {
    bits.resize(std::max(bits.size(), depth + 1));
    bits[depth] = std::max(bits[depth], pass.program.address_bits);
    measure_buffers(pass.program, bits, depth + 1);
  }
}

// The bits of `value`, moved to the places of the bits of `mask`.
Word spread(Word value, Word mask) {
  Word result = 0;
  for (; value; value >>= 1, mask &= mask - 1) result |= value & 1 ? mask & -mask : 0;
  return result;
}

// One thread's buffers, and the running of blocks in them.
class Worker {
 public:
  Worker(const KernelSet& kernels, const std::vector<int>& buffer_bits) : kernels_(kernels) {
    for (int bits : buffer_bits) buffers_.push_back(allocate_buffer(kernels.vector_bytes << bits));
  }

  void run_block(const Pass& pass, void* data, Word block, Word outer_context, Word slice,
                 int depth = 0) {
    void* buffer = buffers_[depth].get();
    const Word base = spread(block, pass.blocks);
    const Word context = outer_context << std::popcount(pass.blocks) | block;
    kernels_.gather(buffer, data, walk(base, pass.gather), depth == 0);
    for (const Operation& op : pass.program.operations) {
      if (op.kernel == Kernel::kPass) {
        const Pass& inner = pass.program.passes[op.offset];
        for (Word b = 0, count = bit(std::popcount(inner.blocks)); b < count; ++b) {
          run_block(inner, buffer, b, context, slice, depth + 1);
        }
      } else {
        const Word signs = (op.signs >> pass.context_shift & context) ^ (op.slice_signs & slice);
        kernels_.apply(op, buffer, parity(signs));
      }
    }
    kernels_.scatter(buffer, pass.result, data, walk(base, pass.scatter), depth == 0);
  }

 private:
  Walk walk(Word base, const std::vector<Word>& directions) {
    std::partial_sum(directions.begin(), directions.end(), carries_.begin(), std::bit_xor());
    return {base, int(directions.size()), carries_.data()};
  }

  const KernelSet& kernels_;
  std::vector<Buffer> buffers_;
  std::array<Word, 64> carries_{};
};

// Threads take the blocks of a pass from a common counter, a few neighbours at a time.
void run_pass(const Pass& pass, void* data, Word slice, std::span<Worker> workers,
              const Progress& progress) {
  constexpr double kWorkPerThread = 1 << 17, kWorkPerTurn = 1 << 15;
  const Word count = bit(std::popcount(pass.blocks));
  const Word turn = std::bit_ceil(Word(kWorkPerTurn / (pass.program.work + 1)) + 1);
  std::atomic<Word> next = 0;
  const auto work = [&](Worker& worker, const Progress* report) {
    for (Word first; (first = next.fetch_add(turn)) < count;) {
      if (report) (*report)(double(first) / double(count));
      for (Word block = first; block < std::min(count, first + turn); ++block) {
        worker.run_block(pass, data, block, 0, slice);
      }
    }
  };
  const double useful = pass.program.work * double(count) / kWorkPerThread;
  std::vector<std::thread> threads;
  const auto join = [&] { std::ranges::for_each(threads, &std::thread::join); };
  try {
    for (std::size_t i = 1; i < workers.size() && double(i) < useful; ++i) {
      threads.emplace_back(work, std::ref(workers[i]), nullptr);
    }
    work(workers[0], &progress);
  } catch (...) {
    next = count;
    join();
    throw;
  }
  join();
}

// Takes out a common power of two if the entries have drifted far, and returns its exponent.
int rescale(const Operation& op, void* data, const KernelSet& kernels,
            const Checkpoint& checkpoint) {
  constexpr int kPieceBits = 16, kTolerated = 64;
  Operation piece = op;
  piece.addresses &= bit(kPieceBits) - 1;
  const auto for_each_piece = [&](auto visit) {
    const Word pieces = op.addresses ^ piece.addresses;
    for (Word i = 0; i < bit(std::popcount(pieces)); ++i) {
      checkpoint();
      visit(static_cast<char*>(data) + spread(i, pieces) * kernels.vector_bytes);
    }
  };
  double largest = 0;
  for_each_piece([&](void* start) { largest = std::max(largest, kernels.largest(piece, start)); });
  const int exponent = std::isnormal(largest) ? std::ilogb(largest) : 0;
  if (std::abs(exponent) < kTolerated) return 0;
  for_each_piece([&](void* start) { kernels.scale(piece, start, std::ldexp(1.0, -exponent)); });
  return exponent;
}

// The weights of the sliced vertices that are 1, and the signs of the edges among them.
Scaled slice_factor(std::span<const SlicedVertex> sliced, Word slice) {
  Scaled factor;
  for_each_bit(slice, [&](int j) {
    factor *= parity(sliced[j].earlier_neighbours & slice) ? -sliced[j].weight : sliced[j].weight;
  });
  return factor;
}

}  // namespace

double sweep_bytes(const Program& program, const KernelSet& kernels, int threads) {
  std::vector<int> buffer_bits;
  measure_buffers(program, buffer_bits);
  double bytes = std::ldexp(double(kernels.vector_bytes), program.address_bits);
  for (int bits : buffer_bits) bytes += threads * double(padded(kernels.vector_bytes << bits));
  return bytes;
}

Scaled sweep(const Program& program, std::span<const SlicedVertex> sliced, const KernelSet& kernels,
             int threads, const Progress& progress) {
  std::vector<int> buffer_bits;
  measure_buffers(program, buffer_bits);
  std::vector<Worker> workers;
  for (int i = 0; i < threads; ++i) workers.emplace_back(kernels, buffer_bits);
  const Buffer array = allocate_buffer(kernels.vector_bytes << program.address_bits);
  void* data = array.get();

  const Word slices = bit(int(sliced.size()));
  const double total_work = (program.work + 1) * double(slices);
  double done = 0;
  Scaled sum{0};
  for (Word slice = 0; slice < slices; ++slice) {
    Scaled term = slice_factor(sliced, slice);
    kernels.start(data);
    for (const Operation& op : program.operations) {
      if (op.kernel == Kernel::kPass) {
        run_pass(program.passes[op.offset], data, slice, workers,
                 [&](double part) { progress((done + part * op.work) / total_work); });
      } else if (op.kernel == Kernel::kRescale) {
        term.exponent += rescale(op, data, kernels, [&] { progress(done / total_work); });
      } else {
        kernels.apply(op, data, parity(op.slice_signs & slice));
      }
      done += op.work;
    }
    progress(done / total_work);
    sum += term *= kernels.result(data);
  }
  return sum;
}

}  // namespace feynbench
