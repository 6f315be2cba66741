// Exact treewidth. Eliminating a vertex makes its neighbours a clique, and the graph that is left
// depends only on the set eliminated, so the search visits each set once.
#include <array>

#include "widths/widths.hpp"

namespace feynbench::widths {
namespace {

using Neighbours = std::array<Subset, kLargestExact>;

bool is_clique(const Neighbours& graph, Subset set) {
  Subset missing = 0;
  for_each_bit(set, [&](int vertex) { missing |= set & ~graph[vertex] & ~bit(vertex); });
  return !missing;
}

// If all neighbours but one are a clique, elimination is an edge contraction: it cannot raise the
// treewidth, so no other choice needs trying.
bool is_almost_simplicial(const Neighbours& graph, int vertex) {
  bool found = !graph[vertex];
  for_each_bit(graph[vertex], [&](int exception) {
    found = found || is_clique(graph, graph[vertex] ^ bit(exception));
  });
  return found;
}

Neighbours eliminate(Neighbours graph, int vertex) {
  for_each_bit(graph[vertex], [&](int neighbour) {
    graph[neighbour] = (graph[neighbour] | graph[vertex]) & ~(bit(vertex) | bit(neighbour));
  });
  return graph;
}

// A depth-first search over the sets of vertices that are left.
struct Search {
  int width;
  std::vector<bool> visited;
  std::vector<int> order;

  // Whether the vertices `left` can all be eliminated within `width`. If so, they extend `order`.
  bool finish(const Neighbours& graph, Subset left) {
    if (!left) return true;
    Subset choices = 0;
    for (Subset rest = left; rest; rest &= rest - 1) {
      const int vertex = lowest_bit(rest);
      if (std::popcount(graph[vertex]) > width) continue;
      choices |= bit(vertex);
      if (is_almost_simplicial(graph, vertex)) {
        choices = Subset(bit(vertex));
        break;
      }
    }
    for (; choices; choices &= choices - 1) {
      const int vertex = lowest_bit(choices);
      const Subset next = left ^ bit(vertex);
      if (visited[next]) continue;
      visited[next] = true;
      order.push_back(vertex);
      if (finish(eliminate(graph, vertex), next)) return true;
      order.pop_back();
    }
    return false;
  }
};

}  // namespace

std::optional<std::vector<int>> elimination_order(const SmallGraph& graph, int width) {
  Neighbours neighbours{};
  std::ranges::copy(graph, neighbours.begin());
  Search search{width, std::vector<bool>(bit(int(graph.size()))), {}};
  if (!search.finish(neighbours, Subset(search.visited.size() - 1))) return std::nullopt;
  return search.order;
}

}  // namespace feynbench::widths
