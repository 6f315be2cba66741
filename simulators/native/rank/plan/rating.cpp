#include "rank/plan/rating.hpp"

#include "rank/compile/trellis.hpp"
#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

// A step that narrows the table works on twice the entries that it leaves.
void add_step(RatedTree& rated, int before, int after) {
  const int rank = std::max(before, after);
  rated.operations += power_of_two(after);
  rated.seconds += kStepOverhead + step_price(rank);
  rated.seconds_in_cache += kStepOverhead + power_of_two(rank) * kCachedStep;
}

}  // namespace

double RatedTree::seconds_for(double slices) const {
  return seconds + (slices - 1) * std::max(seconds - memory_price(width), seconds / 8);
}

RatedTree rate_tree(const Network& network, Tree tree) {
  const Trellis trellis = build_trellis(network, tree);
  RatedTree rated{std::move(tree)};
  for (const std::vector<Step>& stem : trellis.stems) {
    int rank = 0;
    for (const Step& step : stem) {
      const int before = rank;
      rank += step.rank_change();
      if (rank > rated.width) rated.widest_stem = int(&stem - trellis.stems.data());
      rated.width = std::max(rated.width, rank);
      if (!step.join) {
        add_step(rated, before, rank);
        continue;
      }
      const JoinForm& form = step.join->form;
      double seconds =
          kJoinOverhead + product_price(form.rows, form.inner, form.columns, form.batch);
      if (!form.stem.phases.trivial()) seconds += step_price(before);
      if (!form.result.phases.trivial()) seconds += step_price(rank);
      rated.operations += power_of_two(before + form.columns);
      if (is_small_product(form.inner, form.columns, form.batch)) {
        rated.multiplications += power_of_two(before + form.columns);
      }
      rated.seconds += seconds;
      rated.seconds_in_cache += seconds;
    }
  }
  rated.seconds += memory_price(rated.width);
  return rated;
}

RatedTree rate_line(Order line, const std::vector<int>& ranks) {
  constexpr int kLargestFinite = 900;
  line.resize(ranks.size());
  RatedTree rated{std::move(line)};
  int before = 0;
  for (int rank : ranks) {
    rated.width = std::max(rated.width, rank);
    rank = std::min(rank, kLargestFinite);
    add_step(rated, std::exchange(before, rank), rank);
  }
  rated.seconds += memory_price(rated.width);
  return rated;
}

}  // namespace feynbench
