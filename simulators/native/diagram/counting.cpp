// Exact counts, top-down: an entry's count is the number of assignments that lead to it.
#include <algorithm>

#include "common/vertex_set.hpp"
#include "diagram/diagram.hpp"

namespace feynbench::diagram {
namespace {

// The counts of level i add up to 2^i, so each fits in i + 1 bits.
std::size_t words_per_count(std::size_t level) { return level / 64 + 1; }

// target += source, where target has as many words as source or one more.
void add(Word* target, std::size_t target_words, const Word* source, std::size_t source_words) {
  unsigned __int128 carry = 0;
  for (std::size_t i = 0; i < source_words; ++i) {
    carry += target[i];
    carry += source[i];
    target[i] = Word(carry);
    carry >>= 64;
  }
  if (target_words > source_words) target[source_words] += Word(carry);
}

}  // namespace

std::vector<Count> count_solutions(const Diagram& diagram, Guard& guard) {
  const std::size_t size = diagram.levels.size();
  std::size_t entries = 0;
  std::size_t most_words = 0;
  for (std::size_t i = 0; i <= size; ++i) {
    entries += diagram.entries(i);
    most_words = std::max(most_words, diagram.entries(i) * words_per_count(i));
  }
  guard.require(sizeof(Children) * entries + 2.0 * sizeof(Word) * most_words);

  std::vector<Word> counts{1};  // Those of one level, one after another.
  std::vector<Word> next;
  counts.reserve(most_words);
  next.reserve(most_words);
  for (std::size_t i = 0; i < size; ++i) {
    const auto& level = diagram.levels[i];
    const auto pass_down = [&](std::size_t words, std::size_t next_words) {
      next.assign(diagram.entries(i + 1) * next_words, 0);
      guard.for_each(level.size(), [&, words, next_words](std::size_t entry) {
        const auto [low, high] = level[entry];
        add(&next[low * next_words], next_words, &counts[entry * words], words);
        add(&next[high * next_words], next_words, &counts[entry * words], words);
      });
    };
    // Constant widths let the compiler unroll the two common cases.
    if (words_per_count(i + 1) == 1) {
      pass_down(1, 1);
    } else if (words_per_count(i) == 2 && words_per_count(i + 1) == 2) {
      pass_down(2, 2);
    } else {
      pass_down(words_per_count(i), words_per_count(i + 1));
    }
    guard.count_work(next.size());
    counts.swap(next);
  }

  std::vector<Count> result(diagram.modulus);
  const std::size_t words = words_per_count(size);
  for (auto first = counts.begin(); const Index value : diagram.terminals) {
    result[value].assign(first, first + words);
    first += words;
  }
  return result;
}

std::vector<std::size_t> nodes_per_level(const Diagram& diagram) {
  const auto is_node = [](Children children) { return children.low != children.high; };
  std::vector<std::size_t> result;
  for (const auto& level : diagram.levels) {
    result.push_back(std::ranges::count_if(level, is_node));
  }
  result.push_back(diagram.terminals.size());
  return result;
}

}  // namespace feynbench::diagram
