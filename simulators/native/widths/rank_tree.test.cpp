#include <stdexcept>

#include "testing/small_graphs.hpp"
#include "testing/test.hpp"

namespace feynbench::widths {
namespace {

// The tree that takes in one vertex after another, in steps of `stride` modulo the size.
Merges caterpillar(int size, int stride) {
  Merges merges{{0, stride}};
  for (int i = 2; i < size; ++i) merges.emplace_back(size + i - 2, i * stride % size);
  return merges;
}

TEST(annealing_finds_the_rank_width_of_a_grid_from_a_bad_start) {
  const Pairs edges = grid_edges(4);
  const SmallGraph graph = graph_of(16, edges);
  const Merges start = caterpillar(16, 7);
  CHECK(width_of_tree(graph, start) > 4);
  const RankTree found = search_rank_tree(16, edges, {start}, 16, 3e6, [] {}).value();
  CHECK_EQUAL(found.width, 3);
  CHECK_EQUAL(width_of_tree(graph, found.merges), 3);
  CHECK(!search_rank_tree(16, edges, {start}, 3, 1e5, [] {}));
}

TEST(cuts_span_several_words) {
  // In its own order a 9 × 9 grid has width 9. With no work, the start is what comes back.
  const auto found = search_rank_tree(81, grid_edges(9), {caterpillar(81, 1)}, 20, 0, [] {});
  CHECK_EQUAL(found.value().width, 9);
}

TEST(the_checkpoint_stops_the_search) {
  const auto stop = [] { throw std::runtime_error("stop"); };
  CHECK_THROWS(search_rank_tree(16, grid_edges(4), {caterpillar(16, 1)}, 5, 1e7, stop),
               std::runtime_error);
}

}  // namespace
}  // namespace feynbench::widths
