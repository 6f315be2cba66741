#include "rank/emitter.hpp"

namespace feynbench {

Emitter::Emitter(int lane_bits, int capacity, const Frame& frame)
    : lane_bits(lane_bits), capacity(capacity), frame(frame) {
  occupy(local_bits());
}

void Emitter::occupy(Word bits) {
  program.address_bits = std::max(program.address_bits, int(std::bit_width(bits >> lane_bits)));
}

void Emitter::emit(const Operation& operation) {
  program.operations.push_back(operation);
  program.work += operation.work;
}

void Emitter::emit_rescale() {
  emit({.kernel = Kernel::kRescale,
        .lane_offset = unsigned(frame.bits & lane_mask()),
        .addresses = address_bits() >> lane_bits});
}

void Emitter::emit(const Step& step) {
  constexpr int kSpareSlot = 63;
  if (step.dying == kNoSlot) {
    step.born == kNoSlot ? rotate(step) : grow(step);
  } else if (step.born != kNoSlot) {
    butterfly(step, step.born);
  } else {
    // The shifted half first gets a slot of its own, and then joins the other.
    butterfly(step, kSpareSlot);
    fold(kSpareSlot);
  }
  // An idle lane would waste half of the arithmetic and of the memory.
  while (Word idle = address_bits() ? ~frame.bits & lane_mask() : 0) {
    exchange(lowest_bit(idle), highest_bit(address_bits()));
  }
}

// The operation visits the addresses in use whose bit `pivot`, if there is one, is clear.
void Emitter::emit_kernel(Kernel kernel, Word direction, int pivot, const Step& step) {
  const Word signs = step.signs ? frame.sign_mask(step.signs) : 0;
  const Word addresses = address_bits() & ~(pivot < 0 ? 0 : bit(pivot));
  ++clock_;
  for_each_bit(direction, [&](int b) { last_use_[b] = clock_; });
  occupy(direction);
  emit({.kernel = kernel,
        .partner_flips = parity(signs & direction),
        .lane_offset = unsigned(direction & lane_mask()),
        .lane_signs = unsigned(signs & lane_mask()),
        .addresses = addresses >> lane_bits,
        .offset = direction >> lane_bits,
        .signs = signs >> lane_bits,
        .slice_signs = step.slice_signs,
        .weight = step.weight,
        .work = double(bit(std::popcount(address_bits())))});
}

void Emitter::rotate(const Step& step) {
  const Word direction = frame.index_of(step.shift);
  if (direction <= lane_mask()) return emit_kernel(Kernel::kMultiply, direction, -1, step);
  const int pivot = highest_bit(direction);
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

// An address bit of the slot's direction. A direction within one vector first gets one, from the
// address bit that has rested longest and so is least likely to be needed next.
int Emitter::pivot_of(int slot) {
  if (frame.index[slot] <= lane_mask()) {
    int rested = address_bits() ? lowest_bit(address_bits()) : free_address_bit();
    for_each_bit(address_bits(),
                 [&](int b) { rested = last_use_[b] < last_use_[rested] ? b : rested; });
    exchange(highest_bit(frame.index[slot]), rested);
  }
  return highest_bit(frame.index[slot]);
}

void Emitter::exchange(int lane, int address_bit) {
  emit_kernel(Kernel::kExchange, bit(lane) | bit(address_bit), address_bit);
  frame.exchange(lane, address_bit);
}

}  // namespace feynbench
