#include "rank/plan/stretches.hpp"

namespace feynbench {

Stretches::Stretches(const Graph& graph)
    : words_(graph.size() / 64 + 1), rows_(3 * words_ * graph.size()), spans_(graph.size()) {
  const int size = int(graph.size());
  for (int v = 0; v < size; ++v) {
    row(v)[v / 64] = row(v)[2 * words_ + v / 64] = bit(v % 64);
    graph[v].for_each([&](int u) { row(v)[words_ + u / 64] |= bit(u % 64); });
  }
  Order waiting = identity_order(size);
  Order by_first;
  for (int place = 0; place < size; ++place) {
    eliminate_at(place, waiting, [&](int number) {
      spans_[number].first = place;
      by_first.push_back(number);
    });
  }
  // Adding a row that begins later moves no beginning.
  waiting.assign(by_first.rbegin(), by_first.rend());
  for (int place = size - 1; place >= 0; --place) {
    eliminate_at(place, waiting, [&](int number) { spans_[number].last = place; });
  }
}

unsigned Stretches::entry(int number, int place) {
  const Word* at = row(number) + place / 64;
  return unsigned((at[0] >> place % 64 & 1) | (at[words_] >> place % 64 & 1) << 1);
}

// The sets change the other way, which keeps each one odd with its own stabilizer alone.
void Stretches::add_row(int target, int source) {
  Word* __restrict to = row(target);
  Word* __restrict from = row(source);
  for (std::size_t w = 0; w < 2 * words_; ++w) to[w] ^= from[w];
  for (std::size_t w = 2 * words_; w < 3 * words_; ++w) from[w] ^= to[w];
}

// The first one or two of `waiting` that are independent at `place` leave it, and clear the others.
template <class Found>
void Stretches::eliminate_at(int place, Order& waiting, Found found) {
  int pivots[2] = {-1, -1};
  std::erase_if(waiting, [&](int number) {
    const unsigned wanted = entry(number, place);
    if (!wanted) return false;
    if (pivots[0] < 0 || (pivots[1] < 0 && wanted != entry(pivots[0], place))) {
      pivots[pivots[0] >= 0] = number;
      found(number);
      return true;
    }
    const bool needs_second = wanted != entry(pivots[0], place);
    if (needs_second) add_row(number, pivots[1]);
    if (entry(number, place)) add_row(number, pivots[0]);
    return false;
  });
}

// The sets of longer spans around this one lower it too, and may be added to clear a barred vertex.
Order Stretches::parity(int number, const Order& barred) const {
  using Set = std::vector<Word>;
  std::vector<Set> sets;
  for (int other = 0; other < int(spans_.size()) && !barred.empty(); ++other) {
    const bool surrounds =
        spans_[other].first <= spans_[number].first && spans_[number].last <= spans_[other].last;
    if (surrounds && other != number) sets.emplace_back(set_of(other), set_of(other) + words_);
  }
  sets.emplace_back(set_of(number), set_of(number) + words_);
  for (int vertex : barred) {
    const auto holds = [&](const Set& set) { return set[vertex / 64] >> vertex % 64 & 1; };
    const auto first = std::ranges::find_if(sets, holds);
    if (first == sets.end()) continue;
    if (first + 1 == sets.end()) return {};
    const Set pivot = std::move(*first);
    sets.erase(first);
    for (Set& set : sets) {
      if (holds(set)) std::ranges::transform(set, pivot, set.begin(), std::bit_xor());
    }
  }
  Order parity;
  for (std::size_t w = 0; w < words_; ++w) {
    for_each_bit(sets.back()[w], [&](int b) { parity.push_back(int(w) * 64 + b); });
  }
  return parity;
}

}  // namespace feynbench
