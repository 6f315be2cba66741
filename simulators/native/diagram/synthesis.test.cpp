#include "diagram/triple_table.hpp"
#include "testing/polynomials.hpp"

namespace feynbench::diagram {
namespace {

TEST(synthesis_gives_the_smallest_diagram_at_any_degree) {
  Random random(2);
  Guard guard = guard_of();
  for (const Index modulus : {2, 6, 8}) {
    for (const int degree : {1, 2, 3, 5}) {
      const Polynomial polynomial = random_polynomial(random, modulus, 7, 9, degree);
      check_is_the_diagram_of(build_by_synthesis(polynomial, guard), polynomial);
    }
  }
}

TEST(synthesis_stops_at_the_memory_limit) {
  Random random(3);
  Guard guard = guard_of(100'000);
  CHECK_THROWS(build_by_synthesis(random_polynomial(random, 8, 60, 300, 2), guard), OutOfMemory);
}

TEST(the_hash_table_keeps_its_keys_as_it_grows) {
  TripleTable table(0);
  for (Index i = 0; i < 500; ++i) table.insert({i % 7, i / 7, 3}, i);
  for (Index i = 0; i < 500; ++i) {
    CHECK_EQUAL(table.find({i % 7, i / 7, 3}), i);
    CHECK_EQUAL(table.find({i % 7, i / 7, 4}), kNoIndex);
  }
}

}  // namespace
}  // namespace feynbench::diagram
