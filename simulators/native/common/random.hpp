// A random generator (SplitMix64) whose stream is the same with every compiler.
#pragma once

#include "common/bits.hpp"

namespace feynbench {

class Random {
 public:
  explicit Random(Word seed) : state_(seed) {}

  Word next() {
    Word word = state_ += 0x9e3779b97f4a7c15;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
  }
  int below(int bound) { return int((next() >> 32) * Word(bound) >> 32); }
  double uniform() { return (double(next() >> 11) + 0.5) * 0x1p-53; }  // In (0, 1).

 private:
  Word state_;
};

}  // namespace feynbench
