#include "rank/plan/index_search.hpp"

#include "rank/plan/index_starts.hpp"

namespace feynbench {
namespace {

constexpr double kSecondsToStartPerTensor = 5e-6;

// An annealing takes a rise of the price by a factor f with the probability f^(−β/ln 2).
constexpr double kHotBeta = 1, kColdBeta = 12;
// One that goes on from a good tree starts between these.
constexpr double kWarmBeta = 2, kCoolBeta = 5;

}  // namespace

std::optional<IndexSearch> IndexSearch::of(const Source& source, int widest, Random& random) {
  constexpr std::size_t kFewestTensors = 4;
  std::optional<IndexNetwork> network =
      index_network(source.builder.geometry(), source.builder.finish(source.bits));
  if (!network || network->tensors.size() < kFewestTensors) return std::nullopt;
  if (network->variables.size() > kMostIndices) return std::nullopt;
  IndexSearch search(source, std::move(*network), widest);
  search.plane_ = qubit_plane(source.builder.geometry(), random);
  return search;
}

double IndexSearch::seconds_to_probe(const Geometry& geometry) {
  constexpr double kSweeps = 100, kSecondsPerMove = 50e-9;
  // A run of gates on a pair of qubits is one tensor, and about every other gate is merged.
  const double tensors =
      std::min(double(geometry.edges.size()), 1.7 * (geometry.num_blocks - geometry.num_qubits));
  return 3e-7 * double(geometry.edges.size()) +
         tensors * (kSecondsToStartPerTensor + kSweeps * kSecondsPerMove);
}

double IndexSearch::shortest_useful() const {
  const double tensors = double(network_.tensors.size());
  const double sweeps = std::max(100.0, 0.3 * tensors);
  return tensors * (kSecondsToStartPerTensor + sweeps * seconds_per_index_move(network_));
}

SlicedPairings IndexSearch::attempt(std::optional<int> place, double seconds, Random& random,
                                    const Checkpoint& checkpoint) const {
  seconds =
      std::max(seconds / 2, seconds - kSecondsToStartPerTensor * double(network_.tensors.size()));
  if (place) {
    const SlicedPairings& start = pool_[*place % pool_.size()];
    const IndexAnnealing annealing{seconds, start.widest,
                                   std::lerp(kWarmBeta, kCoolBeta, random.uniform()), kColdBeta};
    return anneal_indices(network_, start, annealing, random, checkpoint);
  }
  // The widest table that fits has no room for a second one, as a large product needs it.
  const int widest = std::max(widest_ - random.below(2), int(network_.outputs.size()));
  return anneal_indices(network_, {new_start(random), {}}, {seconds, widest, kHotBeta, kColdBeta},
                        random, checkpoint);
}

// Annealing seldom leaves the kind of tree that it starts from, so the starts are of three kinds.
Pairings IndexSearch::new_start(Random& random) const {
  const int kind = pool_.empty() ? 0 : random.below(10);
  if (kind < 5) return greedy_pairings(network_, random);
  if (kind == 9) return pairings_in_gate_order(network_);
  return pairings_across(network_, source_->builder.geometry(), plane_,
                         2 * std::numbers::pi * random.uniform());
}

std::optional<double> IndexSearch::spread() const {
  constexpr std::size_t kFew = 4;
  if (fresh_seconds_.size() < kFew) return std::nullopt;
  return fresh_seconds_[kFew - 1] / pool_[0].seconds - 1;
}

void IndexSearch::add(SlicedPairings found, bool is_fresh) {
  constexpr std::size_t kMostKept = 16;
  if (found.pairings.empty()) return;
  if (is_fresh)
    fresh_seconds_.insert(std::ranges::upper_bound(fresh_seconds_, found.seconds), found.seconds);
  const auto place = std::ranges::upper_bound(pool_, found.seconds, {}, &SlicedPairings::seconds);
  pool_.insert(place, std::move(found));
  if (pool_.size() > kMostKept) pool_.pop_back();
}

std::optional<Draft> IndexSearch::best_draft_of(const SlicedPairings& found, double seconds,
                                                Random& random,
                                                const Checkpoint& checkpoint) const {
  if (found.sliced.size() > kMostSliced || found.width > kWidestCut) return std::nullopt;
  Order sliced;
  for (int index : found.sliced) sliced.push_back(network_.variables[index]);
  const auto with_indices = source_->reduced(network_.variables, checkpoint);
  const auto without = source_->reduced(sliced, checkpoint);
  std::optional<Draft> plain = draft_of(found, with_indices);
  if (plain && (!without || without->vertices.size() >= with_indices->vertices.size()))
    return plain;
  std::optional<Draft> mixed = draft_of(found, without);
  if (!mixed) return plain;
  if (!plain || mixed->slicer.seconds() < 1.6 * plain->slicer.seconds()) {
    mixed->slicer.improve(widest_, seconds, 0.5, TreeShape::kAny, random, checkpoint);
  }
  return plain && plain->slicer.seconds() < mixed->slicer.seconds() ? plain : mixed;
}

std::optional<Draft> IndexSearch::draft_of(const SlicedPairings& found,
                                           std::shared_ptr<const GraphSum> sum) const {
  if (!sum || sum->vertices.empty()) return std::nullopt;
  Network network = component_of(*sum, sum->vertices).network;
  Order sliced;
  for (int index : found.sliced) {
    const auto place = std::ranges::lower_bound(sum->vertices, network_.variables[index]);
    const int vertex = sliced.emplace_back(int(place - sum->vertices.begin()));
    split_edges(network.graph, {{vertex}, vertex});
  }
  Tree tree = tree_of_variables(network_, found.pairings, found.sliced, sum->vertices);
  FoundTree rated{{}, merges_of(tree, network.summed())};
  if (rated.merges.empty()) return std::nullopt;
  // Within a tensor, or where the reduction lacks some rules, a cut can be wider than its indices.
  CutFinder finder(network.graph);
  if (!CutTree::of(network, finder, rated.merges)) return std::nullopt;
  rated.rated = rate_tree(network, std::move(tree));
  const int width = sliced.empty() ? rated.rated.width
                                   : std::ranges::max(table_ranks(network_, found.pairings, {}));
  Slicer slicer(std::move(network), vertex_weights(*sum, sum->vertices), std::move(rated), sliced);
  return Draft{sum, sum->vertices, std::move(slicer), width};
}

}  // namespace feynbench
