#include "rank/plan/rating.hpp"

#include "rank/compile/trellis.hpp"
#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

// The operating system clears each page of the largest table once.
double memory_price(int width) {
  constexpr double kSecondsPerEntry = 1.5e-9;
  return kSecondsPerEntry * power_of_two(std::min(width, 900));
}

}  // namespace

RatedTree rate_tree(const Network& network, Tree tree) {
  const Trellis trellis = build_trellis(network, tree);
  RatedTree rated{std::move(tree)};
  for (const std::vector<Step>& stem : trellis.stems) {
    int rank = 0;
    for (const Step& step : stem) {
      const int before = rank;
      rank += step.rank_change();
      rated.width = std::max(rated.width, rank);
      if (!step.join) {
        rated.operations += power_of_two(rank);
        rated.seconds += kStepOverhead + step_price(std::max(before, rank));
        continue;
      }
      const JoinForm& form = step.join->form;
      rated.operations += power_of_two(before + form.columns);
      rated.seconds +=
          kJoinOverhead + product_price(form.rows, form.inner, form.columns, form.batch);
      if (!form.stem.phases.trivial()) rated.seconds += step_price(before);
      if (!form.result.phases.trivial()) rated.seconds += step_price(rank);
    }
  }
  rated.seconds += memory_price(rated.width);
  return rated;
}

RatedTree rate_line(const Network& network, Order order, int width, double operations) {
  order.resize(network.summed());
  // A step that narrows the table works on twice the entries that it leaves.
  constexpr double kWorkPerEntry = 1.15;
  const int typical = std::clamp(width - 1, 0, 63);
  const double seconds = operations * kWorkPerEntry * step_price(typical) / power_of_two(typical) +
                         kStepOverhead * network.summed() + memory_price(width);
  return {std::move(order), width, operations, seconds};
}

}  // namespace feynbench
