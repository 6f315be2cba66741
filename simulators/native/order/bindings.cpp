#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "order/anneal.hpp"
#include "order/echelon.hpp"
#include "order/spectral.hpp"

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
  if (order != sorted_by(std::vector<double>(size))) {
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
                                long moves, Word seed) {
    const Graph graph = graph_of(size, edges);
    for (const Order& start : starts) check_order(size, start);
    Random random(seed);
    if (size > 4096 || !size) return starts[0];
    starts.push_back(sorted_by(spectral_coordinates(size, links_of(graph), random)[0]));
    Order best = starts[0];
    for (const Order& start : starts) {
      Order o = anneal(graph, greedy_order(graph, start), moves / long(starts.size()), random, check_signals);
      if (sweep_cost(cut_ranks(graph, o)) < sweep_cost(cut_ranks(graph, best))) best = o;
    }
    return best;
  });
}
