#include "common/elimination.hpp"

#include <set>

#include "common/random.hpp"
#include "testing/test.hpp"

namespace feynbench {

TEST(a_subspace_holds_exactly_the_sums_of_its_vectors) {
  Random random(1);
  for (int trial = 0; trial < 50; ++trial) {
    Subspace space;
    std::set<Word> sums{0};
    for (int i = 0; i < 6; ++i) {
      const Word vector = random.below(128);
      CHECK_EQUAL(space.add(vector), !sums.contains(vector));
      for (Word sum : std::set(sums)) sums.insert(sum ^ vector);
    }
    CHECK_EQUAL(bit(space.dimension()), sums.size());
    for (Word vector = 0; vector < 128; ++vector) {
      CHECK_EQUAL(space.remainder(vector) == 0, sums.contains(vector));
    }
  }
}

TEST(a_tag_says_which_vectors_add_up_to_a_row) {
  Random random(2);
  std::array<Word, 12> vectors;
  TaggedBasis basis;
  for (int i = 0; i < 12; ++i) {
    vectors[i] = random.below(256);
    const TaggedBasis::Row row = basis.add({vectors[i], bit(i)});
    CHECK_EQUAL(image(vectors.data(), row.tag), row.vector);
    CHECK_EQUAL(highest_bit(row.tag), i);
  }
}

TEST(a_matrix_times_its_inverse_is_the_identity) {
  Random random(3);
  std::vector<Word> vectors;
  for (Subspace space; vectors.size() < 64;) {
    if (const Word vector = random.next(); space.add(vector)) vectors.push_back(vector);
  }
  const std::array<Word, 64> inverse = inverse_of(vectors);
  for (int b = 0; b < 64; ++b) CHECK_EQUAL(image(vectors.data(), inverse[b]), bit(b));
}

TEST(a_vertex_set_acts_as_a_set) {
  Random random(4);
  std::array<VertexSet, 2> sets;
  std::array<std::set<int>, 2> plain;
  const auto toggle = [&](int which, int vertex) {
    if (!plain[which].insert(vertex).second) plain[which].erase(vertex);
  };
  for (int i = 0; i < 400; ++i) {
    const int vertex = random.below(300);
    sets[i % 2].toggle(vertex);
    toggle(i % 2, vertex);
    const auto shared =
        std::ranges::count_if(plain[0], [&](int v) { return plain[1].contains(v); });
    CHECK_EQUAL(sets[0].dot(sets[1]), shared % 2 == 1);
  }
  sets[0] ^= sets[1];
  for (int vertex : plain[1]) toggle(0, vertex);
  sets[0].erase(50, 193);
  std::erase_if(plain[0], [](int vertex) { return vertex >= 50 && vertex < 193; });
  std::set<int> listed;
  sets[0].for_each([&](int vertex) { listed.insert(vertex); });
  CHECK_EQUAL(listed, plain[0]);
}

}  // namespace feynbench
