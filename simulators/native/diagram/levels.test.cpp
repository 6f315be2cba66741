#include "testing/polynomials.hpp"

namespace feynbench::diagram {
namespace {

// x_i·x_(i + pairs) for every i: the middle cut has rank `pairs`.
Polynomial far_pairs(Index pairs) {
  Polynomial polynomial{2, std::vector<Index>(2 * pairs), {}};
  for (Index i = 0; i < pairs; ++i) polynomial.products.push_back({i, i + pairs});
  return polynomial;
}

TEST(the_example_of_the_header) {
  Guard guard = guard_of();
  const Diagram diagram = build_by_levels(far_pairs(1), guard);
  CHECK_EQUAL(diagram.terminals, std::vector<Index>{0, 1});
  CHECK_EQUAL(diagram.entries(1), 2);
  CHECK_EQUAL(nodes_per_level(diagram), std::vector<std::size_t>{1, 1, 2});
}

TEST(levels_give_the_smallest_diagram_of_the_polynomial) {
  Random random(1);
  Guard guard = guard_of();
  for (const Index modulus : {2, 6, 8, 96}) {
    for (const int products : {0, 4, 16}) {
      const Polynomial polynomial = random_polynomial(random, modulus, 7, products, 2);
      check_is_the_diagram_of(build_by_levels(polynomial, guard), polynomial);
    }
  }
}

TEST(a_diagram_beyond_the_memory_or_the_keys_is_refused) {
  Guard guard = guard_of(1 << 20);
  CHECK_EQUAL(build_by_levels(far_pairs(10), guard).entries(10), 1024);
  CHECK_THROWS(build_by_levels(far_pairs(20), guard), OutOfMemory);
  CHECK_THROWS(build_by_levels(far_pairs(40), guard), OutOfMemory);
}

TEST(a_cubic_term_is_refused) {
  Guard guard = guard_of();
  const Polynomial cubic{2, {0, 0, 0}, {{0, 1, 2}}};
  CHECK_THROWS(build_by_levels(cubic, guard), std::invalid_argument);
}

}  // namespace
}  // namespace feynbench::diagram
