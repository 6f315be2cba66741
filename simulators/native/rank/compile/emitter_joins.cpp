// The part of Emitter that turns the product of a tall table and small matrices into operations.
#include "common/elimination.hpp"
#include "rank/compile/emitter.hpp"

namespace feynbench {
namespace {

// Entry n is the sum of the directions that the bits of n select.
std::vector<Word> all_sums(const std::vector<Word>& directions) {
  std::vector<Word> sums(bit(int(directions.size())));
  for (Word n = 1; n < sums.size(); ++n) sums[n] = sums[n & (n - 1)] ^ directions[lowest_bit(n)];
  return sums;
}

}  // namespace

// In between, the slots are the product's coordinates: i, then g, then j or k.
void Emitter::join(const Join& join) {
  const JoinForm& form = join.form;
  frame.rename_slots(join.stem_coordinates.data(), form.stem.states.data());
  phase(form.stem.phases);
  clear_lanes(low_bits(form.rows), low_bits(form.inner) << (form.rows + form.batch));
  product(form, stage_of[join.branch]);
  phase(form.result.phases);
  frame.rename_slots(form.result.states.data(), join.result_coordinates.data());
}

void Emitter::phase(const PhaseForm& form) {
  if (form.trivial()) return;
  PhaseOperation& added = program.phases.emplace_back();
  added.form = form.pulled_back(frame.label.data(), frame.bits);
  added.real = added.form.real();
  for (Word lane = 0; lane <= lane_mask(); ++lane) {
    added.lane_turns[lane] = static_cast<unsigned char>(added.form.value_of(lane));
  }
  for_each_bit(address_bits(), [&](int b) {
    added.carries.push_back(PhasePoint::at(added.form, address_bits() & low_bits(b + 1)));
  });
  emit({.kernel = Kernel::kPhase, .offset = program.phases.size() - 1, .work = vectors()});
}

// Makes the lanes of a vector differ in i alone, and j move between whole vectors.
void Emitter::clear_lanes(Word row_slots, Word inner_slots) {
  for (int lane = 0; lane < lane_bits; ++lane) {
    if (!(frame.label[lane] & ~row_slots)) continue;
    Word plain = 0;
    Word mixed = 0;
    TaggedBasis others;
    for_each_bit(address_bits(), [&](int b) {
      const TaggedBasis::Row row = others.add({frame.label[b] & ~row_slots, bit(b)});
      if (row.vector) return;
      mixed = row.tag;
      if (row.tag == bit(b)) plain |= bit(b);
    });
    exchange(lane, plain ? bit(longest_rested(plain)) : mixed);
  }
  Subspace inner;
  for_each_bit(inner_slots, [&](int slot) { inner.add(frame.index[slot]); });
  for_each_bit(inner.pivots, [&](int pivot) {
    const Word lanes = inner.basis[pivot] & lane_mask();
    if (!lanes) return;
    emit_kernel(Kernel::kPermute, bit(pivot) | lanes, pivot);
    frame.shear(pivot, lanes);
  });
}

void Emitter::product(const JoinForm& form, int stage) {
  const int first_slot = form.rows + form.batch;
  const double vectors_before = vectors();
  ProductOperation& added = program.products.emplace_back();
  added.stage = stage;
  std::vector<Word> directions;
  for (int j = 0; j < form.inner; ++j) {
    directions.push_back(frame.index[first_slot + j] >> lane_bits);
  }
  added.reads = all_sums(directions);

  // A group is named by its address with no pivot set, whose j need not be 0.
  const std::array<Word, 64> labels = frame.label;
  std::vector<std::pair<int, Word>> vacated;
  for (int slot = first_slot; slot < first_slot + form.inner; ++slot) {
    const Word direction = frame.index[slot];
    vacated.emplace_back(highest_bit(direction), direction);
    touch(direction);
    frame.drop(slot, highest_bit(direction));
  }
  const auto cursor_of = [&](Word where) {
    const Word label = image(labels.data(), where);
    const Word address = (where & low_bits(capacity)) >> lane_bits;
    return ProductOperation::Cursor{.read = address ^ added.reads[label >> first_slot],
                                    .write = address,
                                    .matrix = label >> form.rows & low_bits(form.batch)};
  };
  for_each_bit(address_bits(), [&](int b) {
    added.carries.push_back(cursor_of(address_bits() & low_bits(b + 1)));
  });
  for_each_bit(frame.bits & ~low_bits(capacity),
               [&](int b) { added.context.push_back(cursor_of(bit(b))); });

  // The results take the places of the group's entries, and free bits if they are more.
  directions.clear();
  for (int slot = first_slot; slot < first_slot + form.columns; ++slot) {
    if (vacated.empty()) vacated.emplace_back(free_address_bit(), bit(free_address_bit()));
    const auto [pivot, direction] = vacated.back();
    vacated.pop_back();
    touch(direction);
    frame.add(slot, bit(slot), pivot, direction);
    directions.push_back(direction >> lane_bits);
  }
  added.writes = all_sums(directions);
  emit({.kernel = Kernel::kProduct,
        .offset = program.products.size() - 1,
        .work = vectors_before * double(added.writes.size())});
}

}  // namespace feynbench
