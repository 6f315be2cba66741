#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "order/search.hpp"

namespace nb = nanobind;
using namespace feynbench;

namespace {

using Edges = std::vector<std::pair<int, int>>;

Graph graph_of(int size, const Edges& edges) {
  if (size < 0) throw nb::value_error("the number of vertices is negative");
  Graph graph(size);
  for (auto [u, v] : edges) {
    if (u == v || std::min(u, v) < 0 || std::max(u, v) >= size) {
      throw nb::value_error("an edge must join two different vertices of the graph");
    }
    if (!graph[u].contains(v)) toggle_edge(graph, u, v);
  }
  return graph;
}

void check_order(int size, Order order) {
  std::ranges::sort(order);
  if (order != identity_order(size)) {
    throw nb::value_error("an order must list every vertex once");
  }
}

void check_signals() {
  if (PyErr_CheckSignals()) throw nb::python_error();
}

}  // namespace

NB_MODULE(_order, module) {
  module.def("cut_ranks", [](int size, const Edges& edges, const Order& order) {
    const Graph graph = graph_of(size, edges);
    check_order(size, order);
    return cut_ranks(graph, order, check_signals);
  });
  module.def("search_order", [](int size, const Edges& edges, std::vector<Order> starts,
                                double seconds, Word seed) {
    const Graph graph = graph_of(size, edges);
    for (const Order& start : starts) check_order(size, start);
    if (starts.empty()) throw nb::value_error("the search needs a start");
    Random random(seed);
    const StartSource given{0, [&](Random&) { return starts; }};
    const Budget budget = [&](double) { return seconds; };
    return search_order({graph}, {given}, budget, random, check_signals).order;
  });
}
