#include "order/anneal.hpp"

#include <cmath>

#include "order/echelon.hpp"

namespace feynbench {
namespace {

constexpr int kReach = 64;

// The work of a move, and of each place that it looks at or passes.
constexpr long kWorkPerMove = 8, kWorkPerLook = 1, kWorkPerExchange = 5;

// An order under annealing. Its energy is Σ_i base^(r_i).
class Chain {
 public:
  Chain(const Graph& graph, const Order& order, int tail)
      : size_(int(order.size()) - tail),
        order_(order),
        ranks_(size_ + 1),
        forward_(graph, order),
        backward_(graph, Order(order.rbegin(), order.rend())) {
    for (int i = 0; i < size(); ++i) ranks_[i + 1] = ranks_[i] + forward_.pivot_count(order[i]) - 1;
    energy_of_rank_.resize(order.size() / 2 + 2);
  }

  long work() const { return work_; }
  int size() const { return size_; }
  const Order& order() const { return order_; }
  const std::vector<int>& ranks() const { return ranks_; }

  // Sets the energy's base, and returns the energy of a typical cut among those that matter.
  double set_base(double base) {
    const int width = std::ranges::max(ranks_);
    const int top = std::min(width + 40, int(energy_of_rank_.size()) - 1);
    double energy = std::pow(base, top - width);
    std::fill(energy_of_rank_.begin() + top, energy_of_rank_.end(), energy);
    for (int rank = top; rank >= 0; --rank, energy /= base) energy_of_rank_[rank] = energy;
    double sum = 0;
    for (int rank : ranks_) sum += energy_of_rank_[rank];
    return sum / size();
  }

  // Slides the vertex at `from` in `kDirection`, by at most `reach` places, to the farthest place
  // whose energy is within `allowance` of the least on the way.
  template <int kDirection>
  void slide(int from, int reach, double allowance) {
    const Echelon& echelon = kDirection < 0 ? forward_ : backward_;
    const int vertex = order_[from];
    const int end = std::clamp(from + kDirection * reach, 0, size() - 1);
    // The rank of a set of entries, given as a bit for each of the values 0 to 3.
    constexpr int kRank[16] = {0, 0, 1, 1, 1, 1, 2, 2, 1, 1, 2, 2, 2, 2, 2, 2};
    unsigned seen = echelon.entries(vertex, vertex);
    double change = 0, bound = allowance;
    int target = from;
    for (int at = from + kDirection; at != end + kDirection; at += kDirection) {
      work_ += kWorkPerLook;
      seen |= echelon.entries(order_[at], vertex);
      const int near = kDirection < 0 ? at + 1 : at, far = near + kDirection;
      change += energy_of_rank_[ranks_[far] + kRank[seen] - 1] - energy_of_rank_[ranks_[near]];
      if (change <= bound) {
        target = at;
        bound = std::min(bound, change + allowance);
      } else if (kRank[seen] == 2) {
        break;  // From here on the energy cannot fall.
      }
    }
    work_ += kWorkPerMove + kWorkPerExchange * std::abs(target - from);
    for (int at = from; at != target; at += kDirection) exchange(kDirection < 0 ? at - 1 : at);
  }

 private:
  void exchange(int at) {
    const int first = order_[at], second = order_[at + 1];
    forward_.overtake(first, second);
    backward_.overtake(second, first);
    std::swap(order_[at], order_[at + 1]);
    ranks_[at + 1] = ranks_[at] + forward_.pivot_count(second) - 1;
  }

  int size_;  // The vertices that may move.
  Order order_;
  std::vector<int> ranks_;  // Entry i: the cut-rank after i vertices.
  Echelon forward_, backward_;
  std::vector<double> energy_of_rank_;
  long work_ = 0;
};

}  // namespace

AnnealingPrices::AnnealingPrices(std::size_t vertices) {
  constexpr std::size_t kLargestAnnealed = 8192;  // The dense echelon forms take n²/2 bytes.
  const double size = double(vertices);
  const bool is_annealed = vertices >= 2 && vertices <= kLargestAnnealed;
  echelon = is_annealed ? size * (2e-7 + size * (4e-9 + 1e-11 * size)) : HUGE_VAL;
  unit = 4e-9 * (1 + size / 1000);
}

Order anneal(const Graph& graph, const Order& start, int tail, long work, Random& random,
             const Checkpoint& checkpoint, const Cooling& cooling) {
  if (int(start.size()) - tail < 3) return start;
  Chain chain(graph, start, tail);
  Order best = start;
  double best_cost = line_cost(chain.ranks());
  const int size = chain.size();
  while (chain.work() < work) {
    if (checkpoint) checkpoint();
    const double done = double(chain.work()) / double(work);
    const double temperature =
        chain.set_base(std::lerp(cooling.first_base, cooling.last_base, done)) *
        std::lerp(cooling.hot, cooling.cold, done);
    for (int move = 0; move < size; ++move) {
      const int from = random.below(size);
      const int reach = 1 + random.below(kReach);
      const double allowance = -temperature * std::log(float(random.uniform()));
      if (random.next() & 1) {
        chain.slide<1>(from, reach, allowance);
      } else {
        chain.slide<-1>(from, reach, allowance);
      }
    }
    if (const double cost = line_cost(chain.ranks()); cost < best_cost) {
      best_cost = cost;
      best = chain.order();
    }
  }
  return best;
}

}  // namespace feynbench
