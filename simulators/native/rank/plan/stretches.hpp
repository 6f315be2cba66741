// The parities that lower the cuts of a line, each with the stretch of cuts that it lowers.
//
// The graph state has a stabilizer X_v·Z_N(v) for each vertex. Multiply them with each other until
// each spans as little of the line as it can. A cut of rank r is then crossed by 2r of them. Now
// take the set u that meets the X part of one stabilizer in an odd number of vertices, and that of
// every other in an even number. Splitting by u breaks that one stabilizer alone, and so lowers
// every cut that it crosses. No parity lowers a stretch that none of these covers.
#pragma once

#include "order/graph.hpp"

namespace feynbench {

// The matrices are dense, so a longer line takes too much memory.
constexpr std::size_t kLongestForStretches = 1 << 14;

class Stretches {
 public:
  // It crosses the cuts after the places from `first` up to, but not including, `last`.
  struct Span {
    int first, last;
  };

  // The line is the graph's own numbering.
  explicit Stretches(const Graph& graph);

  const std::vector<Span>& spans() const { return spans_; }

  // A parity that lowers the span of this number and holds none of `barred`. Empty if there is
  // none.
  Order parity(int number, const Order& barred) const;

 private:
  // Each row is the X part, the Z part and the set u, of `words_` words each.
  Word* row(int number) { return &rows_[3 * words_ * number]; }
  const Word* set_of(int number) const { return &rows_[3 * words_ * number + 2 * words_]; }
  unsigned entry(int number, int place);
  void add_row(int target, int source);
  template <class Found>
  void eliminate_at(int place, Order& waiting, Found found);

  std::size_t words_;
  std::vector<Word> rows_;
  std::vector<Span> spans_;
};

}  // namespace feynbench
