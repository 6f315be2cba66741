// Runs a compiled contraction.
#pragma once

#include "rank/kernels/worker.hpp"

namespace feynbench {

// Called often, from the calling thread, with the fraction done. It throws to stop the work.
using Progress = std::function<void(double)>;

// The bytes that a Contractor allocates.
double contraction_bytes(const Contraction& contraction, const KernelSet& kernels, int threads);

// Holds the memory of a contraction, so that it can run many times with different weights.
class Contractor {
 public:
  // Each run reads `weights` as they are then. Its result does not depend on `threads`.
  Contractor(const Contraction& contraction, const KernelSet& kernels, int threads,
             std::span<const Precise> weights);

  // The last table, which is valid until the next run. Every stem starts from `start`.
  const Table& run(const Progress& progress, const Precise& start = 1);

 private:
  void run_stage(int number, const Precise& start);
  void expect_growth(const Program& program, std::span<const Operation> operations, Drift& drift);
  void run_join(const Stage& stage, Table& result);
  void run_pass(const Pass& pass, double work, Table& table);
  void rescale(Word bits, Table& table);
  void measure(Word bits, Table& table);
  double normalising_factor(Word bits, Table& table);
  template <class Visit>
  void for_each_piece(Word bits, const Table& table, Visit visit);
  template <class Task>
  Size share_out(Word count, double work, Task task);

  const Contraction& contraction_;
  const KernelSet& kernels_;
  std::span<const Precise> weights_;
  std::vector<Table> tables_;
  std::vector<Worker> workers_;
  Buffer arena_;
  const Progress* progress_ = nullptr;
  double done_ = 0;
};

}  // namespace feynbench
