// From single steps to operations, within one array or buffer.
#pragma once

#include "rank/compile/program.hpp"

namespace feynbench {

class Emitter {
 public:
  // The index bits from `capacity` up are context.
  Emitter(int lane_bits, int capacity, const Frame& frame, std::span<const int> stage_of);

  void emit(const Step& step);
  void emit(const Operation& operation);
  void emit_on_all_entries(Kernel kernel);
  void fill_lanes();

  Word lane_mask() const { return bit(lane_bits) - 1; }
  Word local_bits() const { return frame.bits & (bit(capacity) - 1); }
  Word address_bits() const { return local_bits() & ~lane_mask(); }
  int free_address_bit() const { return lowest_bit(~(frame.bits | lane_mask())); }

  // Notes that these index bits are in use, so that the array must reach them.
  void occupy(Word bits);

  const int lane_bits, capacity;
  const std::span<const int> stage_of;
  Frame frame;
  Program program;

 private:
  void rotate(const Step& step);
  void grow(const Step& step);
  void butterfly(const Step& step, int born);
  void fold(int slot);
  int pivot_of(int slot);
  int pivot_in(Word direction) const;
  int longest_rested(Word bits) const;
  void exchange(int lane, Word direction);
  void emit_kernel(Kernel kernel, Word direction, int pivot, const Step& step = {});
  void touch(Word bits);
  double vectors() const { return double(bit(std::popcount(address_bits()))); }

  // In emitter_joins.cpp.
  void join(const Join& join);
  void phase(const PhaseForm& form);
  void clear_lanes(Word row_slots, Word inner_slots);
  void product(const JoinForm& form, int stage);

  std::array<long, 64> last_use_{};
  long clock_ = 0;
  Word last_direction_ = 0;
};

}  // namespace feynbench
