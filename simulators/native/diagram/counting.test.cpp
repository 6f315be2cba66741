#include "testing/polynomials.hpp"

namespace feynbench::diagram {
namespace {

TEST(counts_are_those_of_brute_force) {
  Random random(4);
  Guard guard = guard_of();
  const Polynomial polynomial = random_polynomial(random, 8, 9, 12, 3);
  std::vector<Word> expected(8);
  for (Word x = 0; x < bit(9); ++x) ++expected[value_at(polynomial, x)];
  const auto counts = count_solutions(build_by_synthesis(polynomial, guard), guard);
  for (Index value = 0; value < 8; ++value) {
    CHECK_EQUAL(counts[value].empty() ? 0 : counts[value][0], expected[value]);
  }
}

// x_0·x_1 + x_2·x_3 + … with m products is 1 at 2^(2m − 1) − 2^(m − 1) points, and 0 at the rest.
TEST(counts_carry_across_words) {
  constexpr Index kProducts = 70;
  Polynomial polynomial{2, std::vector<Index>(2 * kProducts), {}};
  for (Index i = 0; i < kProducts; ++i) polynomial.products.push_back({2 * i, 2 * i + 1});
  Guard guard = guard_of();
  const auto counts = count_solutions(build_by_levels(polynomial, guard), guard);
  CHECK_EQUAL(counts[0], Count{0, bit(69 - 64), bit(139 - 128)});
  CHECK_EQUAL(counts[1], Count{0, -bit(69 - 64), bit(139 - 128) - 1});
}

}  // namespace
}  // namespace feynbench::diagram
