#include "rank/plan/contest.hpp"

#include "common/parallel.hpp"
#include "rank/plan/index_search.hpp"
#include "rank/plan/search_time.hpp"

namespace feynbench {
namespace {

// Counting indices sees no steps and no changes of basis, which add about this much.
constexpr double kIndexOptimism = 1.3;

// Shares of the whole time: the first race, where counting indices is likely to win and where that
// has begun worse; the first slicing; and the polishing of a converted tree.
constexpr double kShortRace = 0.15, kLongRace = 0.7, kFirstSlicing = 0.25, kPolishing = 0.05;

class Contest {
 public:
  Contest(const Entry& entry, const ContestRules& rules, Random& random,
          const Checkpoint& checkpoint)
      : entry_(entry),
        rules_(rules),
        fitter_(rules.fitter),
        random_(random),
        checkpoint_(checkpoint),
        network_(component_of(*entry.sum, entry.variables).network),
        origins_{rules.source.builder.geometry(), entry.variables},
        problem_{network_, origins_, rules.options.shape, fitter_.widest(), fitter_.bytes()} {}

  Draft winner() {
    first_round();
    for (double at_last_gain = spent_; left() > shortest_round();) {
      constexpr double kGain = 0.98, kPatience = 3;
      const double before = best_seconds();
      play_round(left() < spent_ ? left() : std::max(shortest_round(), spent_ / 2));
      if (best_seconds() < kGain * before) at_last_gain = spent_;
      if (spent_ > kPatience * at_last_gain && spent_ > left()) break;
    }
    take_best_of_indices();
    Draft& best = drafts_.front();
    if (!best.fits) fitter_.fit(best, 1, {}, 0, random_, checkpoint_);
    return std::move(best);
  }

 private:
  // With the other components, unless the draft holds them.
  double seconds_of(const Draft& draft) const {
    return draft.seconds(fitter_.widest()) +
           (draft.sum == entry_.sum ? entry_.seconds_of_the_others : 0);
  }

  double seconds_by_indices() const {
    return indices_ && !indices_->best().empty() ? kIndexOptimism * indices_->best()[0].seconds
                                                 : HUGE_VAL;
  }

  double best_seconds() const {
    return std::min(seconds_of(drafts_.front()), is_converted_ ? HUGE_VAL : seconds_by_indices());
  }

  double budget(double contraction_s) const {
    const bool indices_lead =
        indices_ && suits_indices() && seconds_by_indices() <= 1.1 * contraction_s;
    return search_seconds(contraction_s * rules_.share_of_time, entry_.variables.size(),
                          rules_.options, indices_lead ? indices_->spread() : spread_of_ranks_);
  }

  double left() const { return budget(best_seconds()) - spent_; }
  double shortest_round() const { return 1e-3 + 6e-6 * double(entry_.variables.size()); }

  Draft draft_of(FoundTree found) const {
    const int width = found.rated.width;
    Slicer slicer(network_, vertex_weights(*entry_.sum, entry_.variables), std::move(found));
    return {entry_.sum, entry_.variables, std::move(slicer), width};
  }

  void add(Draft draft) {
    constexpr std::size_t kMostKept = 4;
    const auto seconds = [&](const Draft& each) { return seconds_of(each); };
    if (draft.sum == entry_.sum) seconds_by_ranks_ = std::min(seconds_by_ranks_, seconds(draft));
    if (std::ranges::count(drafts_, seconds(draft), seconds)) return;
    drafts_.insert(std::ranges::upper_bound(drafts_, seconds(draft), {}, seconds),
                   std::move(draft));
    if (drafts_.size() > kMostKept) drafts_.pop_back();
  }

  // Slices for speed do much for a wide line, and little for a tree. So the best line is kept
  // apart, unsliced, and judged as if it lay in a cache.
  void keep_line(Draft draft) {
    draft.slicer.take_back(kMostSliced);
    if (!draft.slicer.is_line() || !draft.slicer.splits().empty()) return;
    draft.fits = false;
    draft.contraction = nullptr;
    if (!line_ || draft.slicer.rest().seconds_in_cache < line_->slicer.rest().seconds_in_cache)
      line_ = std::move(draft);
  }

  const Draft& draft_to_improve(Random& random) const {
    constexpr double kFarBehind = 3;
    const bool line_may_win =
        line_ && line_->slicer.rest().seconds_in_cache < kFarBehind * best_seconds();
    if (line_may_win && random.below(2)) return *line_;
    return drafts_[random.below(1 + random.below(int(drafts_.size())))];
  }

  // Where the reduction has left about a vertex for each gate or more, it has found little Clifford
  // structure, and counting indices tends to win.
  bool suits_indices() const {
    return double(entry_.sum->vertices.size()) >= 0.8 * double(origins_.geometry.couplings.size());
  }

  // The starts of both methods, and a race of the lines and trees of the reduced graph.
  void first_round() {
    constexpr double kLongestPerVertex = 1e-3, kProbesNeeded = 2.5;
    const bool may_count = entry_.may_take_all && origins_.geometry.has_edges &&
                           rules_.options.shape != TreeShape::kLine;
    const double price = IndexSearch::seconds_to_probe(origins_.geometry);
    const double longest_s = 0.1 + kLongestPerVertex * network_.summed();
    double share = may_count && suits_indices() ? kShortRace : 1;
    const TimeBudget for_ranks = [&](double seconds) {
      const double whole = budget(std::min(seconds, seconds_by_indices()));
      const bool has_rival = indices_ || whole > kProbesNeeded * price;
      return std::min(has_rival ? share * whole : whole, longest_s);
    };
    TreeSearch search(problem_, for_ranks, random_, checkpoint_);
    const double needed_s = (suits_indices() ? kProbesNeeded : 50) * price;
    if (may_count && budget(search.seconds()) > needed_s) probe_indices(search.seconds());
    if (search.seconds() < 1.5 * seconds_by_indices())
      share = std::max(share, indices_ ? kLongRace : 1);
    const double at_start = search.seconds();
    Draft draft = draft_of(search.finish());
    // A tree that has come so far from its start in one race could have ended far from here.
    if (!draft.slicer.is_line() && at_start > 5 * draft.slicer.seconds()) spread_of_ranks_ = 1;
    const double whole = budget(std::min(draft.slicer.seconds(), seconds_by_indices()));
    to_slice_s_ = seconds_to_fit(draft);
    const bool may_win =
        draft.slicer.seconds() < 2 * seconds_by_indices() && can_slice_in(whole / 4);
    const double seconds = std::min(whole * kFirstSlicing, longest_s);
    if (may_win) fitter_.fit(draft, 1, {}, seconds, random_, checkpoint_);
    spent_ += search.spent() + (draft.slicer.own_slices() ? seconds + to_slice_s_ : 0);
    add(std::move(draft));
    const bool wants_line =
        !drafts_.front().slicer.is_line() && rules_.options.shape == TreeShape::kAny;
    if (wants_line && can_slice_in(whole / 4)) add_line(search.best_line(), seconds);
  }

  // About what choosing the slices takes, without the annealing between them.
  double seconds_to_fit(const Draft& draft) const {
    constexpr double kSlicesPerBit = 2;
    const int excess = std::max(0, draft.slicer.rest().width - fitter_.widest());
    return fitter_.is_within_reach(draft) ? kSlicesPerBit * excess * draft.slicer.seconds_to_slice()
                                          : 0;
  }

  // With no other method, a tree of cut-ranks is sliced however long that takes.
  bool can_slice_in(double seconds) const { return !indices_ || to_slice_s_ <= seconds; }

  // The race has priced a wide line as if it lay in main memory, but slices may bring it to a
  // cache.
  void add_line(FoundTree line, double seconds) {
    if (line.rated.width <= kCachedBits || line.rated.seconds_in_cache > 3 * best_seconds()) return;
    Draft draft = draft_of(std::move(line));
    keep_line(draft);
    fitter_.fit(draft, 1, {}, seconds / 2, random_, checkpoint_);
    spent_ += draft.slicer.own_slices() ? seconds / 2 : 0;
    if (draft.fits || !drafts_.front().fits) add(std::move(draft));
  }

  void probe_indices(double rival_s) {
    const double hopelessly_behind = suits_indices() ? 1e8 : 1e3;
    indices_ = IndexSearch::of(rules_.source, fitter_.widest(), random_);
    if (!indices_) return;
    spent_on_indices_ = std::min(indices_->shortest_useful(), budget(rival_s) / 3);
    // Indices miss what cancels between gates. A glance shows that, where a probe would take long.
    constexpr double kLongProbe = 0.03, kShareOfAGlance = 0.1, kHopelessAtAGlance = 1e12;
    if (spent_on_indices_ > kLongProbe) {
      const double seconds = kShareOfAGlance * spent_on_indices_;
      spent_ += seconds;
      const SlicedPairings glance = indices_->attempt(std::nullopt, seconds, random_, checkpoint_);
      if (glance.seconds > kHopelessAtAGlance * rival_s) return indices_.reset();
    }
    indices_->add(indices_->attempt(std::nullopt, spent_on_indices_, random_, checkpoint_), true);
    spent_ += spent_on_indices_;
    if (seconds_by_indices() > hopelessly_behind * rival_s) indices_.reset();
    if (!indices_ || !suits_indices()) return;
    // One annealing may be many bits from the best of a few, which decides how long all else takes.
    const double shortest = indices_->shortest_useful();
    if (rival_s < seconds_by_indices() && budget(rival_s) < 30 * shortest) return;
    for (double seconds = 4 * shortest; seconds < 300 * shortest; seconds *= 2) {
      if (spent_ + seconds > budget(std::min(rival_s, seconds_by_indices())) / 2) break;
      anneal_indices(seconds);
      spent_ += seconds;
    }
  }

  // The share of a round that goes to counting indices. Its first annealings say little.
  double share_of_indices() const {
    if (!indices_) return 0;
    const double lead = seconds_by_ranks_ / seconds_by_indices();
    const bool is_young = spent_on_indices_ < 30 * indices_->shortest_useful();
    if (lead > 2 || (is_young && suits_indices() && lead > 1)) return 1;
    if (lead < 1 && suits_indices() && spent_on_indices_ < 1000 * indices_->shortest_useful())
      return 0.5;
    return lead > 1 ? 0.75 : lead > 0.4 ? 0.5 : lead > 1.0 / 8 && is_young ? 0.25 : 0;
  }

  void play_round(double seconds) {
    const double share = can_slice_in(seconds / 2) ? share_of_indices() : 1;
    spent_ += seconds;
    if (share > 0) anneal_indices(share * seconds);
    // A tree's true price and memory show only once it is converted, which takes time too.
    if (left() > 20 * shortest_round()) take_best_of_indices();
    if (share < 1) anneal_ranks((1 - share) * seconds);
  }

  // Runs attempt(n, random, checkpoint) for each n, and returns the results in order.
  template <class Attempt>
  auto attempts(int count, Attempt attempt) {
    constexpr double kBytesPerVertex = 8e3;
    using Found = decltype(attempt(0, random_, checkpoint_));
    std::vector<std::optional<Found>> found(count);
    const Word seed = random_.next();
    const double fitting = fitter_.bytes() / (kBytesPerVertex * network_.summed());
    const int threads = int(std::clamp(fitting, 1.0, double(rules_.threads)));
    for_each_in_parallel(count, threads, checkpoint_, [&](int n, const Checkpoint& check) {
      Random own(Random(seed + Word(n)).next());
      found[n].emplace(attempt(n, own, check));
    });
    return found;
  }

  // Annealings of equal length end many bits apart, so there are many. Every third goes on from one
  // of the best.
  void anneal_indices(double seconds) {
    const double each = std::sqrt(indices_->shortest_useful() * seconds / 2);
    const int count = std::max(1, int(seconds / each));
    const double before = seconds_by_indices();
    const auto goes_on = [&](int n) { return (index_attempts_ + n) % 3 == 2; };
    const auto attempt = [&](int n, Random& random, const Checkpoint& check) {
      const auto place = goes_on(n) ? std::optional(n / 3 % (1 + random.below(4))) : std::nullopt;
      return indices_->attempt(place, seconds / count, random, check);
    };
    for (int n = 0; auto& found : attempts(count, attempt))
      indices_->add(std::move(*found), !goes_on(n++));
    index_attempts_ += count;
    spent_on_indices_ += seconds;
    is_converted_ = is_converted_ && seconds_by_indices() == before;
  }

  void take_best_of_indices() {
    if (std::exchange(is_converted_, true) ||
        seconds_by_indices() > 3 * seconds_of(drafts_.front()))
      return;
    // The best tree may turn out not to fit, so the best with narrower tables is tried too.
    const std::vector<SlicedPairings>& pool = indices_->best();
    std::vector<const SlicedPairings*> chosen{&pool[0]};
    const auto narrower =
        std::ranges::find_if(pool, [&](const auto& each) { return each.width < pool[0].width; });
    if (pool[0].width >= fitter_.widest() && narrower != pool.end()) chosen.push_back(&*narrower);
    const double seconds = budget(seconds_by_indices()) * kPolishing;
    const auto attempt = [&](int n, Random& random, const Checkpoint& check) {
      std::optional<Draft> draft =
          indices_->best_draft_of(*chosen[n], std::min(seconds, spent_ / 16), random, check);
      if (draft && draft->slicer.seconds() < 1.5 * seconds_of(drafts_.front())) {
        fitter_.fit(*draft, 1, {}, std::min(seconds, spent_ / 16), random, check);
      }
      return draft;
    };
    for (auto& draft : attempts(int(chosen.size()), attempt)) {
      if (*draft && ((*draft)->fits || !fitter_.is_within_reach(**draft))) add(std::move(**draft));
      spent_ += shortest_round() + std::min(seconds, spent_ / 16);
    }
  }

  // Some attempts start afresh. The others take slices back from one of the best, and slice anew.
  void anneal_ranks(double seconds) {
    const double least_each = 2 * to_slice_s_ + (spread_of_ranks_ ? 8 * shortest_round() : 1e-9);
    const double most = std::clamp(seconds / least_each, 1.0, 32.0);
    const int count = int(std::clamp(std::sqrt(seconds / shortest_round()) / 2, 1.0, most));
    const double each = std::max(seconds / count - to_slice_s_, seconds / count / 2);
    spent_ += count * (each + to_slice_s_) - seconds;
    const auto attempt = [&](int n, Random& random, const Checkpoint& check) {
      const Aim aim{.start = Aim::Start(random.below(3)),
                    .urgency = 2 * random.uniform(),
                    .noise = 0.1 * random.uniform()};
      // Slices that are only there for speed cost next to nothing, so the tree deserves the time.
      const bool must_slice = drafts_.front().unsliced_width > fitter_.widest();
      const double for_tree = each * (must_slice ? 0.5 : 0.85);
      std::optional<Draft> draft;
      if ((rank_attempts_ + n) % (must_slice || spread_of_ranks_ ? 3 : 5) == 1) {
        const TimeBudget fixed = [&](double) { return for_tree; };
        draft = draft_of(TreeSearch(problem_, fixed, random, check).finish());
      } else {
        draft = draft_to_improve(random);
        Slicer& slicer = draft->slicer;
        slicer.take_back(must_slice && random.below(3) ? random.below(slicer.own_slices() + 1)
                                                       : kMostSliced);
        const double warmth =
            slicer.own_slices() ? 0.6 * random.uniform() : std::min(1.0, 0.3 + random.uniform());
        slicer.improve(fitter_.widest(), for_tree, warmth, rules_.options.shape, random, check);
        draft->fits = false;
        if (slicer.splits().empty()) draft->unsliced_width = slicer.rest().width;
      }
      if (draft->slicer.slices() * draft->slicer.rest().seconds_in_cache > 3 * best_seconds())
        return std::move(*draft);
      fitter_.fit(*draft, 1, aim, each - for_tree, random, check);
      return std::move(*draft);
    };
    for (auto& draft : attempts(count, attempt)) {
      if (line_) keep_line(*draft);
      if (draft->fits || !drafts_.front().fits) add(std::move(*draft));
    }
    rank_attempts_ += count;
  }

  const Entry& entry_;
  const ContestRules& rules_;
  const Fitter& fitter_;
  Random& random_;
  const Checkpoint& checkpoint_;
  const Network network_;
  const Origins origins_;
  const TreeProblem problem_;
  std::optional<IndexSearch> indices_;
  bool is_converted_ = false;  // Whether the best tree of `indices_` is among the drafts.
  int index_attempts_ = 1, rank_attempts_ = 0;
  std::vector<Draft> drafts_;  // The best few, from the best.
  double seconds_by_ranks_ = HUGE_VAL;
  std::optional<Draft> line_;
  std::optional<double> spread_of_ranks_;
  double to_slice_s_ = 0;  // For a tree of cut-ranks.
  double spent_ = 0, spent_on_indices_ = 0;
};

}  // namespace

Draft best_draft(const Entry& entry, const ContestRules& rules, Random& random,
                 const Checkpoint& checkpoint) {
  return Contest(entry, rules, random, checkpoint).winner();
}

}  // namespace feynbench
