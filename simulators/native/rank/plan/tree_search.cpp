#include "rank/plan/tree_search.hpp"

#include <cmath>

#include "rank/plan/clusters.hpp"
#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

// Gate order holds one variable for each qubit, and this many more for a gate in progress.
constexpr int kBitsOfAGate = 1;

// About what it takes to build and rate one tree, for each vertex and each edge.
constexpr double kTreeSecondsPerVertex = 2e-6, kTreeSecondsPerEdge = 2e-8;

// Each candidate tree takes a kilobyte for each vertex, and there are a few.
constexpr double kBytesPerVertex = 8e3;
constexpr int kMostVertices = 1 << 16;

// Steps, copies and page faults together.
constexpr double kLineSecondsPerEntry = 0.35e-9;

}  // namespace

// Where runs of gates leave many vertices each, annealing is mostly coarse, and single vertices
// only settle down. Elsewhere they get half of the time, and start warmer.
struct Finish {
  double share, first_beta, last_beta;
};
constexpr Finish kShortFinish{0.2, 15, 60}, kLongFinish{0.5, 8, 30};

static bool has_large_groups(const Grouping& grouping) {
  constexpr double kLarge = 2.5;
  std::vector<bool> used(grouping.groups);
  for (int group : grouping.group_of) used[group] = true;
  return double(grouping.group_of.size()) > kLarge * double(std::ranges::count(used, true));
}

class TreeSearch::Race {
 public:
  Race(const TreeProblem& problem, const TimeBudget& budget, Random& random,
       const Checkpoint& checkpoint)
      : problem_(problem),
        network_(problem.network),
        budget_(budget),
        random_(random),
        checkpoint_(checkpoint),
        widest_(problem.origins.geometry.num_qubits + kBitsOfAGate),
        orders_{network_.graph, network_.ghosts,
                std::clamp(widest_ + 1, kWidestCut + 2, kWidestRated)},
        lines_(orders_, circuit_starts(problem.origins), random, checkpoint),
        line_(lines_.best()) {
    if (line_.width > widest_) {
      line_ = rate_order(orders_, identity_order(network_.graph.size()), checkpoint);
    }
    best_.rated = rated_line();
    if (trees_are_affordable()) {
      finder_.emplace(network_.graph);
      add_starts();
    } else {
      start_lines(1);
    }
  }

  double seconds() const { return best_.rated.seconds; }
  double spent() const { return lines_.spent() + tree_seconds_; }

  FoundTree finish() {
    if (finder_) race();
    while (!finder_ && improve_line()) {
    }
    return std::move(best_);
  }

  RatedTree rated_line() const { return rate_line(line_.order, line_.ranks); }

 private:
  double left() const { return budget_(best_.rated.seconds) - spent(); }

  bool trees_are_affordable() {
    if (problem_.shape == TreeShape::kLine || network_.summed() < 3) return false;
    if (network_.summed() > kMostVertices) return false;
    if (kBytesPerVertex * network_.summed() > problem_.bytes) return false;
    tree_price_ = kTreeSecondsPerVertex * network_.summed();
    if (problem_.shape == TreeShape::kAny && left() < 4 * tree_price_) return false;
    const double per_edge = kTreeSecondsPerEdge * (network_.graph.size() > kLargestDense ? 20 : 1);
    for (const VertexSet& row : network_.graph) tree_price_ += per_edge * row.size() / 2;
    return problem_.shape == TreeShape::kBranched || left() >= 4 * tree_price_;
  }

  void take_best_line() {
    const RatedOrder& found = lines_.best();
    if (found.cost >= line_.cost || found.width > widest_) return;
    line_ = found;
    const bool allowed = problem_.shape != TreeShape::kBranched || best_.merges.empty();
    if (RatedTree rated = rated_line(); allowed && rated.seconds < best_.rated.seconds) {
      best_ = {std::move(rated), {}};
    }
  }

  // What the lines may have spent in all: this share of the budget that the trees have left them.
  Budget line_budget(double share, double most = HUGE_VAL) const {
    return [=, this](double operations) {
      const double seconds = operations * kLineSecondsPerEntry;
      const double whole = budget_(std::min(seconds, best_.rated.seconds)) - tree_seconds_;
      return std::min(share * whole, most);
    };
  }

  void start_lines(double share) {
    lines_.try_starts(line_budget(share));
    take_best_line();
  }

  bool improve_line(double seconds = HUGE_VAL) {
    if (!lines_.next_round(line_budget(1, lines_.spent() + seconds))) return false;
    take_best_line();
    return true;
  }

  // Rates the tree exactly, keeps it if it is the best, and returns its seconds.
  double consider(const CutTree& tree) {
    constexpr double kWorthRating = 3;
    const bool wanted = problem_.shape == TreeShape::kBranched && best_.merges.empty();
    if (tree.width() > widest_) return tree.estimated_seconds();
    if (!wanted && tree.estimated_seconds() > kWorthRating * best_.rated.seconds) {
      return tree.estimated_seconds();
    }
    tree_seconds_ += tree_price_ / 2;
    RatedTree rated = rate_tree(network_, tree.tree());
    const double seconds = rated.seconds;
    if (wanted || seconds < best_.rated.seconds) best_ = {std::move(rated), tree.merges()};
    return seconds;
  }

  void anneal(CutTree& tree, double seconds, double first_beta, double last_beta, bool coarse) {
    tree.anneal({seconds, first_beta, last_beta, coarse, std::min(widest_, kWidestCut),
                 problem_.widest_unsliced},
                random_, checkpoint_);
    tree_seconds_ += seconds;
  }

  // Considers a copy of the tree in which single vertices have moved for `seconds`.
  double refine(CutTree tree, double seconds) {
    if (problem_.shape == TreeShape::kAny)
      anneal(tree, seconds, finish_.first_beta, finish_.last_beta, false);
    return consider(tree);
  }

  // Starts from the groups joined greedily, and returns their clusters.
  std::optional<Clusters> start_from(const Grouping& grouping) {
    const double before = finder_->spent();
    std::optional<Clusters> clusters = Clusters::of(network_, *finder_, grouping, checkpoint_);
    const std::optional<Merges> merges =
        clusters ? clusters->merged_greedily(random_, checkpoint_) : std::nullopt;
    tree_seconds_ += finder_->spent() - before;
    if (merges) add_start(*merges);
    return clusters;
  }

  void add_start(const Merges& merges) {
    const double before = finder_->spent();
    std::optional<CutTree> tree = CutTree::of(network_, *finder_, merges);
    tree_seconds_ += finder_->spent() - before;
    if (!tree) return;
    const double seconds = consider(*tree);
    pool_.push_back({std::move(*tree), seconds});
  }

  // Whether the time that is left would build so many trees.
  bool can_afford(double trees) const {
    return problem_.shape == TreeShape::kBranched || left() > trees * tree_price_;
  }

  // Whole qubits suit shallow circuits. They are few, so a short annealing shows what they can do.
  void try_qubits(const Grouping& qubits) {
    start_from(qubits);
    if (pool_.empty() || !can_afford(2)) return;
    Runner& runner = pool_.back();
    anneal(runner.tree, 2 * tree_price_, 3, 15, true);
    runner.seconds = consider(runner.tree);
  }

  // Where a run of gates leaves hardly more than one vertex, lines are searched faster than trees,
  // so they get a head start. But on a large graph, their starts alone cost more than a first tree.
  void start_with_lines(const Grouping& qubits) {
    constexpr int kLargeGraph = 600;
    constexpr double kHeadStartPerVertex = 1e-4;
    const bool is_large = network_.summed() > kLargeGraph;
    if (is_large) try_qubits(qubits);
    if (is_large && !can_afford(12)) return;
    start_lines(1);
    improve_line(10 * tree_price_);
    if (!is_large && can_afford(30)) try_qubits(qubits);
    while (rated_line().seconds < 30 * best_.rated.seconds &&
           lines_.spent() < kHeadStartPerVertex * network_.summed() && improve_line()) {
    }
  }

  void add_starts() {
    const Geometry& geometry = problem_.origins.geometry;
    Grouping qubits{{}, geometry.num_qubits, geometry.couplings};
    Grouping blocks{{}, geometry.num_blocks, geometry.block_links};
    for (int vertex = 0; vertex < network_.summed(); ++vertex) {
      qubits.group_of.push_back(problem_.origins.site_of(vertex).first);
      blocks.group_of.push_back(problem_.origins.site_of(vertex).block);
    }
    const bool lines_first = problem_.shape == TreeShape::kAny && !has_large_groups(blocks);
    if (lines_first) {
      finish_ = kLongFinish;
      start_with_lines(qubits);
    } else {
      try_qubits(qubits);
    }
    if (!can_afford(12)) return;
    const std::optional<Clusters> clusters = start_from(blocks);
    if (!lines_first) start_lines(0.3);
    if (clusters && can_afford(2)) add_start(clusters->merged_along(line_.order));
  }

  // Drops the trees that are far behind, and says whether the line is worth another round. Early
  // rounds gain orders of magnitude, so their margins are wide.
  bool thin_field(int round) {
    std::ranges::stable_sort(pool_, {}, &Runner::seconds);
    const double line_s = problem_.shape == TreeShape::kAny ? rated_line().seconds : HUGE_VAL;
    const double best_s = std::min(line_s, pool_.empty() ? HUGE_VAL : pool_[0].seconds);
    const double margin = round == 0 ? 1e3 : 3;
    std::erase_if(pool_, [&](const Runner& runner) { return runner.seconds > margin * best_s; });
    if (round >= 3 && pool_.size() > 1) pool_.pop_back();
    return line_s <= (round <= 1 ? 30 : 2) * best_s && line_s < HUGE_VAL;
  }

  // Each round is three times as long as the last. Three in a row without gain end the race.
  void race() {
    double each = 2 * tree_price_;
    int idle_rounds = 0;
    for (int round = 0; left() > tree_price_ && idle_rounds < 3; ++round, each *= 3) {
      const double before = best_.rated.seconds;
      const bool line_runs = thin_field(round);
      if (pool_.empty()) {
        while (line_runs && improve_line(left() * 0.8)) {
        }
        break;
      }
      const double runners = double(pool_.size()) + line_runs;
      const bool is_last = left() < 3 * each * runners;
      if (is_last) each = left() / runners;
      for (Runner& runner : pool_) {
        if (left() < each / 2) break;
        anneal(runner.tree, each * (1 - finish_.share), 2, 15, true);
        runner.seconds = refine(runner.tree, each * finish_.share);
      }
      if (line_runs) improve_line(each);
      if (is_last) break;
      idle_rounds = best_.rated.seconds > 0.98 * before && round > 1 ? idle_rounds + 1 : 0;
    }
    // Even the best line may gain from a few branches.
    if (best_.merges.empty() && left() > 8 * tree_price_) {
      if (auto tree = CutTree::of(network_, *finder_, merges_along(best_.rated.tree))) {
        refine(std::move(*tree), std::min(left(), each));
      }
    }
  }

  struct Runner {
    CutTree tree;
    double seconds;
  };

  const TreeProblem& problem_;
  const Network& network_;
  const TimeBudget& budget_;
  Random& random_;
  const Checkpoint& checkpoint_;
  const int widest_;
  const OrderProblem orders_;
  OrderSearch lines_;
  RatedOrder line_;
  FoundTree best_;
  std::optional<CutFinder> finder_;
  std::vector<Runner> pool_;
  Finish finish_ = kShortFinish;
  double tree_price_ = 0;  // The unit in which the stages of the search are measured out.
  double tree_seconds_ = 0;
};

TreeSearch::TreeSearch(const TreeProblem& problem, const TimeBudget& budget, Random& random,
                       const Checkpoint& checkpoint)
    : race_(std::make_unique<Race>(problem, budget, random, checkpoint)) {}

TreeSearch::~TreeSearch() = default;
double TreeSearch::seconds() const { return race_->seconds(); }
double TreeSearch::spent() const { return race_->spent(); }
FoundTree TreeSearch::finish() { return race_->finish(); }
FoundTree TreeSearch::best_line() const { return {race_->rated_line(), {}}; }

}  // namespace feynbench
