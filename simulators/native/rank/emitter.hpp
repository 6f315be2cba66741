// From single steps to operations, within one array or buffer.
#pragma once

#include "rank/frame.hpp"
#include "rank/program.hpp"

namespace feynbench {

class Emitter {
 public:
  // The index bits from `capacity` up are context.
  Emitter(int lane_bits, int capacity, const Frame& frame);

  void emit(const Step& step);
  void emit(const Operation& operation);
  void emit_rescale();

  Word lane_mask() const { return bit(lane_bits) - 1; }
  Word local_bits() const { return frame.bits & (bit(capacity) - 1); }
  Word address_bits() const { return local_bits() & ~lane_mask(); }
  int free_address_bit() const { return lowest_bit(~(frame.bits | lane_mask())); }

  // Notes that these index bits are in use, so that the array must reach them.
  void occupy(Word bits);

  const int lane_bits, capacity;
  Frame frame;
  Program program;

 private:
  void rotate(const Step& step);
  void grow(const Step& step);
  void butterfly(const Step& step, int born);
  void fold(int slot);
  int pivot_of(int slot);
  void exchange(int lane, int address_bit);
  void emit_kernel(Kernel kernel, Word direction, int pivot, const Step& step = {});

  std::array<long, 64> last_use_{};
  long clock_ = 0;
};

}  // namespace feynbench
