#include "rank/compile/emitter.hpp"

namespace feynbench {

Emitter::Emitter(int lane_bits, int capacity, const Frame& frame, std::span<const int> stage_of)
    : lane_bits(lane_bits), capacity(capacity), stage_of(stage_of), frame(frame) {
  occupy(local_bits());
}

void Emitter::occupy(Word bits) {
  program.address_bits = std::max(program.address_bits, int(std::bit_width(bits >> lane_bits)));
}

void Emitter::touch(Word bits) {
  ++clock_;
  for_each_bit(bits, [&](int b) { last_use_[b] = clock_; });
  occupy(bits);
}

void Emitter::emit(const Operation& operation) {
  program.operations.push_back(operation);
  program.work += operation.work;
}

void Emitter::emit_on_all_entries(Kernel kernel) {
  emit({.kernel = kernel,
        .lane_offset = static_cast<unsigned char>(frame.bits & lane_mask()),
        .addresses = address_bits() >> lane_bits});
}

void Emitter::emit(const Step& step) {
  constexpr int kSpareSlot = 63;
  if (step.join) {
    join(*step.join);
  } else if (step.dying == kNoSlot && step.born == kNoSlot) {
    rotate(step);
  } else if (step.dying == kNoSlot) {
    grow(step);
  } else if (step.born != kNoSlot) {
    butterfly(step, step.born);
  } else {
    // The shifted half first gets a slot of its own, and then joins the other.
    butterfly(step, kSpareSlot);
    fold(kSpareSlot);
  }
  fill_lanes();
}

// An idle lane would waste half of the arithmetic and of the memory.
void Emitter::fill_lanes() {
  while (Word idle = address_bits() ? ~frame.bits & lane_mask() : 0) {
    exchange(lowest_bit(idle), bit(highest_bit(address_bits())));
  }
}

// The operation visits the addresses in use whose bit `pivot`, if there is one, is clear.
void Emitter::emit_kernel(Kernel kernel, Word direction, int pivot, const Step& step) {
  const Word signs = step.signs ? frame.sign_mask(step.signs) : 0;
  const Word addresses = address_bits() & ~(pivot < 0 ? 0 : bit(pivot));
  touch(direction);
  last_direction_ = direction;
  emit({.kernel = kernel,
        .partner_flips = parity(signs & direction),
        .lane_offset = static_cast<unsigned char>(direction & lane_mask()),
        .lane_signs = static_cast<unsigned char>(signs & lane_mask()),
        .weight = step.weight,
        .addresses = addresses >> lane_bits,
        .offset = direction >> lane_bits,
        .signs = signs >> lane_bits,
        .work = vectors()});
}

void Emitter::rotate(const Step& step) {
  const Word direction = frame.index_of(step.shift);
  if (direction <= lane_mask()) return emit_kernel(Kernel::kMultiply, direction, -1, step);
  const int pivot = pivot_in(direction);
  emit_kernel(Kernel::kRotate, direction, pivot, step);
  frame.shear(pivot, direction & lane_mask());  // The kernel does not permute the lanes back.
}

void Emitter::grow(const Step& step) {
  const int pivot = free_address_bit();
  emit_kernel(Kernel::kGrow, bit(pivot), pivot, step);
  frame.add(step.born, step.shift, pivot, bit(pivot));
}

// The two states that merge differ in sign, so x = 0 takes their sum and x = 1 their difference.
void Emitter::butterfly(const Step& step, int born) {
  const int pivot = pivot_of(step.dying);
  const Word direction = frame.index[step.dying];
  emit_kernel(Kernel::kButterfly, direction, pivot, step);
  frame.drop(step.dying, pivot);
  frame.add(born, step.shift | bit(born), pivot, direction & ~lane_mask());
}

void Emitter::fold(int slot) {
  const int pivot = pivot_of(slot);
  emit_kernel(Kernel::kFold, frame.index[slot], pivot);
  frame.drop(slot, pivot);
}

// The bit that has rested longest, and so is least likely to be needed next.
int Emitter::longest_rested(Word bits) const {
  int rested = lowest_bit(bits);
  for_each_bit(bits, [&](int b) { rested = last_use_[b] < last_use_[rested] ? b : rested; });
  return rested;
}

// An address bit of the slot's direction. A direction within one vector first gets one.
int Emitter::pivot_of(int slot) {
  if (frame.index[slot] <= lane_mask()) {
    const int address = address_bits() ? longest_rested(address_bits()) : free_address_bit();
    exchange(highest_bit(frame.index[slot]), bit(address));
  }
  return pivot_in(frame.index[slot]);
}

// Any address bit will do. One that the last operation does not move along lets the two be fused.
int Emitter::pivot_in(Word direction) const {
  const Word fresh = direction & ~lane_mask() & ~last_direction_;
  return highest_bit(fresh ? fresh : direction);
}

void Emitter::exchange(int lane, Word direction) {
  const int pivot = highest_bit(direction);
  emit_kernel(Kernel::kExchange, bit(lane) | direction, pivot);
  frame.exchange(lane, pivot, direction);
}

}  // namespace feynbench
