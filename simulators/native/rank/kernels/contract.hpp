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
             std::span<const Complex> weights);

  // The last table. It is valid until the next run.
  const Table& run(const Progress& progress);

 private:
  void run_stage(int number);
  void run_join(const Stage& stage, Table& result);
  void run_pass(const Pass& pass, double work, Table& table);
  void rescale(Word bits, Table& table);
  double normalising_factor(Word bits, Table& table);
  template <class Visit>
  void for_each_piece(Word bits, const Table& table, Visit visit);
  template <class Task>
  double share_out(Word count, double work, Task task);

  const Contraction& contraction_;
  const KernelSet& kernels_;
  std::vector<Table> tables_;
  std::vector<Worker> workers_;
  Buffer arena_;
  const Progress* progress_ = nullptr;
  double done_ = 0;
};

}  // namespace feynbench
