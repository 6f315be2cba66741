#include "rank/plan/cut_tree.hpp"

#include <cmath>

#include "rank/plan/prices.hpp"

namespace feynbench {

Merges merges_along(const Order& order) {
  Merges merges;
  const int size = int(order.size());
  for (int i = 1; i < size; ++i) merges.push_back({{i == 1 ? order[0] : size + i - 2, order[i]}});
  return merges;
}

Merges merges_of(const Tree& tree, int leaves) {
  Merges merges;
  std::vector<int> stems{-1};  // The latest node of each that is begun.
  const auto take_in = [&](int node) {
    if (stems.back() >= 0) merges.push_back({{stems.back(), node}});
    stems.back() = stems.back() < 0 ? node : leaves + int(merges.size()) - 1;
  };
  std::vector<bool> is_in_tree(leaves);
  for (int vertex : leaves_of(tree)) is_in_tree[vertex] = true;
  for (int vertex = 0; vertex < leaves; ++vertex) {
    if (!is_in_tree[vertex]) take_in(vertex);
  }
  for (int token : tree) {
    if (token == kOpenBranch) {
      stems.push_back(-1);
    } else if (token == kCloseBranch) {
      const int branch = stems.back();
      stems.pop_back();
      if (branch >= 0) take_in(branch);
    } else {
      take_in(token);
    }
  }
  return merges;
}

std::optional<CutTree> CutTree::of(const Network& network, CutFinder& finder,
                                   const Merges& merges) {
  CutTree tree(network, finder);
  tree.nodes_.resize(network.summed());
  for (const Merge& merge : merges) {
    for (int child : merge.children) tree.nodes_[child].parent = int(tree.nodes_.size());
    tree.nodes_.push_back({.children = merge.children, .settled = merge.settled});
  }
  tree.root_ = int(tree.nodes_.size()) - 1;
  tree.cuts_.resize(tree.nodes_.size());
  const Layout layout = tree.layout();
  for (int node : layout.postorder) {
    const auto [left, right] = tree.nodes_[node].children;
    const auto is_outside = [&](int vertex) { return !layout.holds(node, vertex); };
    if (tree.is_leaf(node)) {
      tree.cuts_[node] = finder.cut_of_vertex(node);
    } else if (!finder.towards(tree.cuts_[left].rows(), tree.cuts_[right].rows(), is_outside,
                               tree.cuts_[node])) {
      return std::nullopt;
    }
  }
  tree.reprice({.seconds = 0, .first_beta = 0, .last_beta = 0, .coarse = false});
  return tree;
}

CutTree::Layout CutTree::layout() const {
  Layout layout{{}, std::vector<int>(network_->graph.size(), -1), {}};
  for (std::vector<int> waiting{root_}; !waiting.empty();) {
    const int node = layout.postorder.emplace_back(waiting.back());
    waiting.pop_back();
    if (is_leaf(node)) continue;
    for (int child : nodes_[node].children) waiting.push_back(child);
  }
  std::ranges::reverse(layout.postorder);
  layout.ranges.resize(nodes_.size());
  int next = 0;
  for (int node : layout.postorder) {
    const auto [left, right] = nodes_[node].children;
    if (is_leaf(node)) layout.place[node] = next++;
    layout.ranges[node] = {is_leaf(node) ? next - 1 : layout.ranges[left][0], next};
  }
  return layout;
}

int CutTree::width() const { return std::ranges::max_element(cuts_, {}, &Cut::rank)->rank; }

double CutTree::estimated_seconds() const {
  double seconds = 0;
  for (const Node& node : nodes_) seconds += node.price;
  return seconds;
}

Merges CutTree::merges() const {
  Merges merges;
  std::vector<int> name = identity_order(nodes_.size());
  for (int node : layout().postorder) {
    if (is_leaf(node)) continue;
    const auto [left, right] = nodes_[node].children;
    name[node] = network_->summed() + int(merges.size());
    merges.push_back({{name[left], name[right]}, nodes_[node].settled});
  }
  return merges;
}

Tree CutTree::tree(const Order& left_out) const {
  Tree tree;
  for (std::vector<int> waiting{root_}; !waiting.empty();) {
    const int node = waiting.back();
    waiting.pop_back();
    if (node < 0 || is_leaf(node)) {
      if (!std::ranges::count(left_out, node)) tree.push_back(node);
      continue;
    }
    auto [stem, branch] = nodes_[node].children;
    if (!is_leaf(branch) && (is_leaf(stem) || cuts_[stem].rank < cuts_[branch].rank)) {
      std::swap(stem, branch);
    }
    if (is_leaf(branch)) {
      waiting.insert(waiting.end(), {branch, stem});
    } else {
      waiting.insert(waiting.end(), {kCloseBranch, branch, kOpenBranch, stem});
    }
  }
  return tree;
}

// The price of a node with these children, whose own cut is `own`. `at_best` takes it that a join
// needs no rotation, which spares an elimination.
double CutTree::price(int first, const Cut& of_first, int second, const Cut& own,
                      const Annealing& annealing, bool at_best) const {
  const bool first_is_stem = of_first.rank >= cuts_[second].rank;
  const Cut& stem = first_is_stem ? of_first : cuts_[second];
  const Cut& branch = first_is_stem ? cuts_[second] : of_first;
  double price;
  if (is_leaf(first) || is_leaf(second)) {
    price = step_price(std::max(stem.rank, own.rank)) + (annealing.coarse ? 0 : kStepOverhead);
  } else {
    Cut reach;
    reach.rank = (branch.rank + own.rank - stem.rank) / 2;
    if (!at_best) finder_->between(branch.rows(), {}, own.columns(), {}, reach);
    price = estimated_join_price(stem.rank, branch.rank, own.rank, reach.rank) +
            (annealing.coarse ? 0 : kJoinOverhead);
  }
  constexpr double kOverheadOfSlicing = 0.25;  // For each bit.
  const int excess = std::max(stem.rank, own.rank) - annealing.widest_unsliced;
  return excess > 0 ? price * (1 + kOverheadOfSlicing * excess) : price;
}

double CutTree::reprice(const Annealing& annealing) {
  for (int node = network_->summed(); node < int(nodes_.size()); ++node) {
    const auto [left, right] = nodes_[node].children;
    nodes_[node].price = price(left, cuts_[left], right, cuts_[node], annealing, annealing.coarse);
  }
  return estimated_seconds();
}

// The child `side` of `node` changes places with the node's sibling. Only the node's cut changes.
void CutTree::try_rotation(int node, int side, double tolerance, const Annealing& annealing) {
  Node& lower = nodes_[node];
  Node& upper = nodes_[lower.parent];
  const int kept = lower.children[1 - side];
  int& raised = lower.children[side];
  int& lowered = upper.children[upper.children[0] == node];
  const Cut& above = cuts_[lower.parent];
  Cut cut;
  if (!finder_->between(cuts_[kept].rows(), cuts_[lowered].rows(), cuts_[raised].rows(),
                        above.columns(), cut)) {
    return;
  }
  if (cut.rank > std::max(annealing.widest, cuts_[node].rank)) return;

  const double allowed = (lower.price + upper.price) * tolerance;
  double lower_price = 0;
  double upper_price = 0;
  const auto is_affordable = [&](bool at_best, double slack) {
    lower_price = price(kept, cuts_[kept], lowered, cut, annealing, at_best);
    upper_price = price(node, cut, raised, above, annealing, at_best);
    return lower_price + upper_price <= allowed * slack;
  };
  // A batch can make a join cheaper than its ranks say, so the first look is lenient.
  if (!is_affordable(true, annealing.coarse ? 1 : 1.5)) return;
  if (!annealing.coarse && !is_affordable(false, 1)) return;

  std::swap(raised, lowered);
  std::swap(nodes_[raised].parent, nodes_[lowered].parent);
  cuts_[node].copy_from(cut);
  lower.price = lower_price;
  upper.price = upper_price;
  lower.settled = lower.settled && upper.settled;
  upper.settled = lower.settled;
}

void CutTree::anneal(const Annealing& annealing, Random& random, const Checkpoint& checkpoint) {
  constexpr double kSecondsPerMove = 50e-9;
  constexpr int kDraws = 64;
  std::vector<int> movable;
  for (int node = network_->summed(); node < int(nodes_.size()); ++node) {
    if (node != root_ && !(annealing.coarse && nodes_[node].settled)) movable.push_back(node);
  }
  if (movable.empty()) return;
  reprice(annealing);
  std::array<double, kDraws> tolerances;  // Quantiles of the factor by which a price may rise.
  double beta = 0;
  const double start = finder_->spent();
  for (double moves = 0;; moves += double(movable.size())) {
    const double done = (finder_->spent() - start + moves * kSecondsPerMove) / annealing.seconds;
    if (!(done < 1)) break;
    if (checkpoint) checkpoint();
    if (const double due = std::lerp(annealing.first_beta, annealing.last_beta, done);
        due > 1.02 * beta) {
      beta = due;
      for (int i = 0; i < kDraws; ++i) {
        tolerances[i] = std::pow((i + 0.5) / kDraws, -std::numbers::ln2 / beta);
      }
    }
    for (int node : movable) {
      const Word draw = random.next();
      try_rotation(node, int(draw & 1), tolerances[(draw >> 1) % kDraws], annealing);
    }
  }
  reprice({.seconds = 0, .first_beta = 0, .last_beta = 0, .coarse = false});
}

int CutTree::best_to_slice(int limit) const {
  constexpr int kRelevantBits = 12;
  const Layout places = layout();
  const int narrowest = width() - kRelevantBits;
  std::vector<Order> essential(nodes_.size());
  double oversize = 0;
  for (int node : places.postorder) {
    const Cut& cut = cuts_[node];
    if (cut.rank < narrowest) continue;
    const auto is_inside = [&](int vertex) { return places.holds(node, vertex); };
    essential[node] = finder_->essential_columns(cut.rows(), std::not_fn(is_inside));
    for (int vertex : finder_->essential_columns(cut.columns(), is_inside)) {
      essential[node].push_back(vertex);
    }
    if (cut.rank > limit) oversize += power_of_two(cut.rank);
  }
  // The shares of the price, and of the oversized tables, that slicing each vertex halves.
  const double seconds = estimated_seconds();
  std::vector<double> gains(network_->graph.size());
  std::vector<int> counted_at(gains.size(), -1);
  for (int node : places.postorder) {
    if (is_leaf(node)) continue;
    const auto [left, right] = nodes_[node].children;
    for (int table : {node, left, right}) {
      for (int vertex : essential[table]) {
        if (std::exchange(counted_at[vertex], node) == node) continue;
        gains[vertex] += nodes_[node].price / seconds;
      }
    }
    if (cuts_[node].rank <= limit) continue;
    for (int vertex : essential[node]) {
      gains[vertex] += 0.5 * power_of_two(cuts_[node].rank) / oversize;
    }
  }
  gains.resize(network_->summed());
  for (int ghost = network_->summed(); ghost < int(network_->graph.size()); ++ghost) {
    gains[network_->graph[ghost].first()] = 0;
  }
  const auto best = std::ranges::max_element(gains);
  return *best > 0 ? int(best - gains.begin()) : -1;
}

}  // namespace feynbench
