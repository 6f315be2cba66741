// Binary synthesis: Bryant's apply, on the two halves of the list of terms.
#include <algorithm>
#include <span>

#include "diagram/diagram.hpp"
#include "diagram/triple_table.hpp"

namespace feynbench::diagram {
namespace {

struct Term {
  std::vector<Index> variables;
  Index coefficient;
};

struct Node {
  Index level;
  Index low;
  Index high;
};

// A reduced diagram whose edges skip levels, so that a term costs only its own variables. Nodes
// 0, …, r − 1 are the terminals. Each function owns its nodes, which leaves no garbage to collect.
struct Function {
  std::vector<Node> nodes;
  Index root = 0;

  explicit Function(Index modulus) : nodes(modulus, {kNoIndex, 0, 0}) {}

  Index append(Node node) {
    if (nodes.size() == kNoIndex) throw OutOfMemory("the decision diagram passes 2^32 nodes");
    nodes.push_back(node);
    return Index(nodes.size() - 1);
  }

  // The node's function with the variable of `level` set to 0 and to 1.
  Children restrictions(Index node, Index level) const {
    const Node& top = nodes[node];
    return top.level == level ? Children{top.low, top.high} : Children{node, node};
  }

  std::size_t bytes() const { return sizeof(Node) * nodes.capacity(); }
};

// left + right modulo r. The stack is explicit because a diagram may be a million levels deep.
Function add(const Function& left, const Function& right, Index modulus, std::size_t bytes_held,
             Guard& guard) {
  Function sum(modulus);
  const std::size_t expected = std::max(left.nodes.size(), right.nodes.size());
  guard.require(bytes_held + 2.0 * TripleTable::kMostBytesPerKey * expected);
  TripleTable computed(expected);  // From a node of each term to the node of their sum.
  TripleTable unique(expected);    // From a level and two children to the node that has them.
  const auto known_sum = [&](Index a, Index b) {
    return a < modulus && b < modulus ? (a + b) % modulus : computed.find({a, b, 0});
  };

  std::vector<std::pair<Index, Index>> stack;
  if (known_sum(left.root, right.root) == kNoIndex) stack.emplace_back(left.root, right.root);
  while (!stack.empty()) {
    const auto [a, b] = stack.back();
    const Index level = std::min(left.nodes[a].level, right.nodes[b].level);
    const Children of_a = left.restrictions(a, level);
    const Children of_b = right.restrictions(b, level);
    const Index low = known_sum(of_a.low, of_b.low);
    if (low == kNoIndex) {
      stack.emplace_back(of_a.low, of_b.low);
      continue;
    }
    const Index high = known_sum(of_a.high, of_b.high);
    if (high == kNoIndex) {
      stack.emplace_back(of_a.high, of_b.high);
      continue;
    }
    guard.require(bytes_held + 2 * sum.bytes() + computed.peak_bytes() + unique.peak_bytes());
    guard.count_work(8);
    Index node = low == high ? low : unique.find({level, low, high});
    if (node == kNoIndex) {
      node = sum.append({level, low, high});
      unique.insert({level, low, high}, node);
    }
    computed.insert({a, b, 0}, node);
    stack.pop_back();
  }
  sum.root = known_sum(left.root, right.root);
  return sum;
}

// The sum of the terms. `bytes_held` is what the callers keep in memory meanwhile.
Function synthesize(std::span<const Term> terms, Index modulus, std::size_t bytes_held,
                    Guard& guard) {
  if (terms.size() > 1) {
    const std::size_t half = terms.size() / 2;
    const Function left = synthesize(terms.first(half), modulus, bytes_held, guard);
    bytes_held += left.bytes();
    const Function right = synthesize(terms.subspan(half), modulus, bytes_held, guard);
    return add(left, right, modulus, bytes_held + right.bytes(), guard);
  }
  Function function(modulus);
  for (const auto& [variables, coefficient] : terms) {
    function.root = coefficient;
    for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
      function.root = function.append({*variable, 0, function.root});
    }
  }
  return function;
}

// The same function with an entry on every level that an edge passes.
Diagram lay_out_by_level(const Function& function, const Polynomial& polynomial, Guard& guard) {
  Diagram diagram{polynomial.modulus, {}, {}};
  std::vector<Index> nodes{function.root};
  std::vector<Index> next_nodes;
  std::vector<Index> positions(function.nodes.size(), kNoIndex);  // In `next_nodes`.
  const auto find_or_insert = [&](Index node) {
    if (positions[node] == kNoIndex) {
      positions[node] = Index(next_nodes.size());
      next_nodes.push_back(node);
    }
    return positions[node];
  };
  double bytes = 2.0 * function.bytes();
  for (Index i = 0; i < polynomial.linear.size(); ++i) {
    bytes += sizeof(Children) * nodes.size();
    guard.require(bytes);
    auto& level = diagram.levels.emplace_back(nodes.size());
    guard.for_each(nodes.size(), [&](std::size_t entry) {
      const auto [low, high] = function.restrictions(nodes[entry], i);
      level[entry] = {find_or_insert(low), find_or_insert(high)};
    });
    for (const Index node : next_nodes) positions[node] = kNoIndex;
    nodes.swap(next_nodes);
    next_nodes.clear();
  }
  diagram.terminals = nodes;
  return diagram;
}

}  // namespace

Diagram build_by_synthesis(const Polynomial& polynomial, Guard& guard) {
  std::vector<Term> terms;
  for (Index i = 0; i < polynomial.linear.size(); ++i) {
    if (polynomial.linear[i] != 0) terms.push_back({{i}, polynomial.linear[i]});
  }
  for (const auto& product : polynomial.products) {
    terms.push_back({product, polynomial.modulus / 2});
  }
  // Terms that are neighbours in this order share variables, which keeps partial sums small.
  std::ranges::sort(terms, {}, &Term::variables);
  return lay_out_by_level(synthesize(terms, polynomial.modulus, 0, guard), polynomial, guard);
}

}  // namespace feynbench::diagram
