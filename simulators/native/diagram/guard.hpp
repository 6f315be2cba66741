// What stops a long computation: a memory limit, and a caller who is polled now and then.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

namespace feynbench::diagram {

struct OutOfMemory : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Guard {
 public:
  // `poll` gets the fraction done, and may throw.
  Guard(std::size_t memory_bytes, std::function<void(double)> poll)
      : memory_bytes_(memory_bytes), poll_(std::move(poll)) {}

  // Throws if the computation would then hold more than its limit. Call it before allocating: Linux
  // grants memory that it does not have, and later kills the process.
  void require(double bytes) const {
    if (bytes > double(memory_bytes_)) {
      throw OutOfMemory("the decision diagram needs more than the limit of " +
                        std::to_string(memory_bytes_ / 1'000'000) + " MB");
    }
  }

  void set_fraction_done(double fraction) { fraction_done_ = fraction; }

  // Polls the caller once enough steps have added up.
  void count_work(std::size_t steps) {
    steps_ += steps;
    if (steps_ >= kStepsBetweenPolls) {
      steps_ = 0;
      poll_(fraction_done_);
    }
  }

  // Calls `step(i)` for i = 0, …, size − 1, polling outside the inner loop.
  template <class Step>
  void for_each(std::size_t size, Step step) {
    for (std::size_t begin = 0; begin < size; begin += kStepsBetweenPolls) {
      const std::size_t end = std::min(size, begin + kStepsBetweenPolls);
      for (std::size_t i = begin; i < end; ++i) step(i);
      count_work(end - begin);
    }
  }

 private:
  static constexpr std::size_t kStepsBetweenPolls = 1 << 20;

  std::size_t memory_bytes_;
  std::function<void(double)> poll_;
  std::size_t steps_ = 0;
  double fraction_done_ = 0;
};

}  // namespace feynbench::diagram
