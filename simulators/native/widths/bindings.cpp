// The Python module `_widths`, whose types are in _widths.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "widths/widths.hpp"

namespace nb = nanobind;
using namespace feynbench;
using namespace feynbench::widths;

namespace {

void check_graph(int size, const Pairs& edges) {
  if (size < 0) throw nb::value_error("the number of vertices is negative");
  for (auto [u, v] : edges) {
    if (u == v || std::min(u, v) < 0 || std::max(u, v) >= size) {
      throw nb::value_error("an edge must join two different vertices of the graph");
    }
  }
}

void check_tree(int size, const Merges& merges) {
  const char* fault = "a tree must merge each node but the root once, after making it";
  if (int(merges.size()) != size - 1) throw nb::value_error(fault);
  std::vector<bool> is_free(size, true);
  for (auto [left, right] : merges) {
    for (std::size_t child : {left, right}) {
      if (child >= is_free.size() || !is_free[child]) throw nb::value_error(fault);
      is_free[child] = false;
    }
    is_free.push_back(true);
  }
}

SmallGraph small_graph(int size, const Pairs& edges) {
  check_graph(size, edges);
  if (size > kLargestExact) throw nb::value_error("the graph is too large for an exact search");
  SmallGraph graph(size);
  for (auto [u, v] : edges) {
    graph[u] |= bit(v);
    graph[v] |= bit(u);
  }
  return graph;
}

}  // namespace

NB_MODULE(_widths, module) {
  module.attr("LARGEST_EXACT") = kLargestExact;
  nb::class_<RankTree>(module, "RankTree")
      .def_ro("width", &RankTree::width)
      .def_ro("merges", &RankTree::merges);
  module.def("optimal_order",
             [](int size, const Pairs& edges) { return optimal_order(small_graph(size, edges)); });
  module.def("optimal_rank_tree", [](int size, const Pairs& edges) {
    return optimal_rank_tree(small_graph(size, edges));
  });
  module.def("elimination_order", [](int size, const Pairs& edges, int width) {
    return elimination_order(small_graph(size, edges), width);
  });
  module.def("search_rank_tree", [](int size, const Pairs& edges, const std::vector<Merges>& starts,
                                    int width_to_beat, double work) {
    check_graph(size, edges);
    for (const Merges& start : starts) check_tree(size, start);
    return search_rank_tree(size, edges, starts, width_to_beat, work, [] {
      if (PyErr_CheckSignals()) throw nb::python_error();
    });
  });
}
