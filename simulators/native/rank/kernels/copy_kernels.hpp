// The copying of a pass's blocks, between an array and a buffer.
#pragma once

#include "rank/kernels/vectors.hpp"

namespace feynbench {
namespace {

template <class Lanes>
struct CopyKernels {
  using V = Vectors<Lanes>;
  using Vector = typename V::Vector;

  // Calls copy(address) along the walk. Main memory is asked for its lines some way ahead.
  template <bool kPrefetch, class Copy>
  static void follow(const Walk& walk, const Vector* data, Copy copy) {
    constexpr Word kAhead = 2048 / sizeof(Vector);
    const Word count = bit(walk.dimension);
    const Word* carries = walk.carries;
    Word at = walk.base;
    Word n = 1;
    if (kPrefetch && count > kAhead) {
      Word ahead = at;
      for (Word i = 1; i < kAhead; ++i) ahead ^= carries[lowest_bit(i)];
      for (; n <= count - kAhead; ++n) {
        ahead ^= carries[lowest_bit(n + kAhead - 1)];
        for (std::size_t line = 0; line < sizeof(Vector); line += 64) {
          __builtin_prefetch(reinterpret_cast<const char*>(data + ahead) + line, 0, 2);
        }
        copy(at);
        at ^= carries[lowest_bit(n)];
      }
    }
    for (; n < count; ++n) {
      copy(at);
      at ^= carries[lowest_bit(n)];
    }
    copy(at);
  }

  template <bool kPrefetch, class Change>
  static void copy_in(void* buffer, const void* data, const Walk& walk, Change change) {
    Vector* to = static_cast<Vector*>(buffer);
    const Vector* from = static_cast<const Vector*>(data);
    follow<kPrefetch>(walk, from, [&](Word at) { *to++ = change(from[at]); });
  }

  template <bool kPrefetch, class Look>
  static void copy_out(const void* buffer, Word addresses, void* data, const Walk& walk,
                       Look look) {
    const Vector* from = static_cast<const Vector*>(buffer);
    Vector* to = static_cast<Vector*>(data);
    Word source = 0;
    follow<kPrefetch>(walk, to, [&](Word at) {
      const Vector v = from[source];
      look(v);
      to[at] = v;
      source = (source - addresses) & addresses;
    });
  }

  [[gnu::flatten]] static void gather(void* buffer, const void* data, const Walk& walk) {
    copy_in<false>(buffer, data, walk, [](const Vector& v) { return v; });
  }

  [[gnu::flatten]] static void scatter(const void* buffer, Word addresses, void* data,
                                       const Walk& walk) {
    copy_out<false>(buffer, addresses, data, walk, [](const Vector&) {});
  }

  [[gnu::flatten]] static void load(void* buffer, const void* data, const Walk& walk,
                                    double factor) {
    const auto rounded = typename V::Plain(factor);
    copy_in<true>(buffer, data, walk, [&](const Vector& v) { return v.scaled(rounded); });
  }

  [[gnu::flatten]] static Size store(const void* buffer, Word addresses, void* data,
                                     const Walk& walk) {
    typename V::Sizes sizes;
    copy_out<true>(buffer, addresses, data, walk, [&](const Vector& v) { sizes.add(v); });
    return sizes.over(V::kLanes - 1);
  }
};

}  // namespace
}  // namespace feynbench
