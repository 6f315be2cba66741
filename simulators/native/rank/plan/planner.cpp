// From a reduced sum to its plan: a search for each component, and then the slices that were asked
// for.
#include "rank/plan/contest.hpp"
#include "rank/plan/search_time.hpp"

namespace feynbench {
namespace {

// The vertices of each component, in ascending order.
std::vector<Order> connected_components(const GraphSum& sum) {
  std::vector<Order> components;
  if (sum.vertices.empty()) return components;
  std::vector<bool> seen(sum.graph.size());
  if (!sum.open.empty()) components.emplace_back();
  for (const OpenVertex& open : sum.open) {
    for (int vertex : breadth_first(sum.graph, open.vertex, seen)) components[0].push_back(vertex);
  }
  for (int root : sum.vertices) {
    if (!seen[root]) components.push_back(breadth_first(sum.graph, root, seen));
  }
  for (Order& component : components) std::ranges::sort(component);
  return components;
}

class Planner {
 public:
  Planner(std::shared_ptr<const GraphSum> sum, const Source& source, const Machine& machine,
          const SearchOptions& options, const Checkpoint& checkpoint)
      : sum_(std::move(sum)),
        source_(source),
        machine_(machine),
        options_(options),
        checkpoint_(checkpoint),
        fitter_(*sum_, machine, options),
        random_(options.seed) {}

  Plan run() {
    std::vector<Order> components = connected_components(*sum_);
    std::ranges::stable_sort(components, {}, &Order::size);
    const bool is_single = machine_.kernels->precision == Precision::kSingle;
    std::vector<Draft> drafts;
    for (Order& variables : components) {
      checkpoint_();
      // The largest comes last, and competes with trees of the whole graph.
      Entry entry{sum_, std::move(variables), &variables == &components.back()};
      for (const Draft& other : drafts) entry.seconds_of_the_others += other.slicer.seconds();
      Draft best =
          best_draft(entry, {source_, fitter_, options_, machine_.threads, is_single ? 0.55 : 1},
                     random_, checkpoint_);
      if (best.sum != sum_) drafts.clear();
      drafts.push_back(std::move(best));
    }
    std::ranges::stable_sort(drafts, std::greater(),
                             [&](const Draft& draft) { return draft.slicer.seconds(); });
    if (!drafts.empty()) add_wanted_slices(drafts.front());
    return plan_of(drafts);
  }

 private:
  void add_wanted_slices(Draft& draft) {
    const double seconds = search_seconds(draft.slicer.seconds(), draft.variables.size(), options_);
    if (draft.slicer.slices() < options_.min_slices) {
      fitter_.fit(draft, options_.min_slices, {}, seconds / 2, random_, checkpoint_);
    }
    fitter_.slice_cheaply(draft, options_.cheap_slices, seconds / 8, random_, checkpoint_);
  }

  Plan plan_of(const std::vector<Draft>& drafts) const {
    Plan plan{machine_, nullptr, drafts.empty() ? sum_ : drafts.front().sum};
    auto components = std::make_shared<std::vector<Component>>();
    std::shared_ptr<GraphSum> split;
    std::vector<Split> splits;
    for (const Draft& draft : drafts) {
      const Slicer& slicer = draft.slicer;
      const bool is_hopeless =
          slicer.rest().width > kWidestCut || slicer.splits().size() == kMostSliced;
      if (!draft.fits && !is_hopeless && fitter_.is_within_reach(draft)) throw PlanDoesNotFit{};
      if (std::ranges::all_of(slicer.splits(), &Split::is_one_vertex)) {
        components->push_back(fitter_.finish(draft));
        continue;
      }
      if (!split) plan.sum = split = std::make_shared<GraphSum>(*plan.sum);
      components->push_back(fitter_.finish(draft, *split, splits));
    }
    plan.components = std::move(components);
    if (split) plan.splits = std::make_shared<std::vector<Split>>(std::move(splits));
    return plan;
  }

  const std::shared_ptr<const GraphSum> sum_;
  const Source& source_;
  const Machine& machine_;
  const SearchOptions& options_;
  const Checkpoint& checkpoint_;
  const Fitter fitter_;
  Random random_;
};

}  // namespace

Plan make_plan(std::shared_ptr<const GraphSum> sum, const Source& source, const Machine& machine,
               const SearchOptions& options, const Checkpoint& checkpoint) {
  return Planner(std::move(sum), source, machine, options, checkpoint).run();
}

}  // namespace feynbench
