#include "rank/compile/join_form.hpp"

#include "testing/test.hpp"

namespace feynbench {
namespace {

std::vector<int> shape_of(const JoinForm& form) {
  const int rotations = int(form.stem.rotations.size() + form.result.rotations.size());
  return {form.rows, form.inner, form.columns, form.batch, rotations};
}

}  // namespace

// The values of joins are tested with the kernels, in contract.test.cpp.

TEST(a_two_qubit_gate_is_a_four_by_four_product_with_no_rotation_of_the_stem) {
  const JoinSpec gate{0b11111, 0b00011, {{0, 0, 1}, {1, 0, 2}, {2, 32, 0}, {3, 64, 0}}};
  CHECK_EQUAL(shape_of(solve_join(gate)), std::vector{3, 2, 2, 0, 0});
}

TEST(a_diagonal_gate_is_a_batch) {
  CHECK_EQUAL(shape_of(solve_join({0b111, 0, {{0, 0, 1}, {1, 0, 2}}})), std::vector{1, 0, 0, 2, 0});
}

TEST(a_convolution_is_a_batch_between_rotations) {
  CHECK_EQUAL(shape_of(solve_join({0b11, 0, {{0, 1, 0}, {1, 2, 0}}})), std::vector{0, 0, 0, 2, 4});
}

}  // namespace feynbench
