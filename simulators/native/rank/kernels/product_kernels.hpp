// The kernels of a join within a pass: its phases, and the product with small matrices.
#pragma once

#include "rank/kernels/vectors.hpp"
#include "rank/plan/prices.hpp"

namespace feynbench {
namespace {

template <class Lanes>
struct ProductKernels {
  using V = Vectors<Lanes>;
  using Vector = typename V::Vector;
  using Plain = typename V::Plain;
  using Cursor = ProductOperation::Cursor;

  [[gnu::flatten]] static void phase(const PhaseOperation& op, void* data, Word first) {
    constexpr Plain kCosine[] = {1, 0, -1, 0};
    typename V::Weight turned[2];  // The lanes' own phases, and i times those.
    for (unsigned turns = 0; turns < 2; ++turns) {
      turned[turns] = {
          Lanes::build([&](int i) { return kCosine[(op.lane_turns[i] + turns) % 4]; }),
          Lanes::build([&](int i) { return kCosine[(op.lane_turns[i] + turns + 3) % 4]; })};
    }
    const auto for_each_vector = [&](auto multiply) {
      const PhasePoint* carries = op.carries.data();
      const Word count = bit(int(op.carries.size()));
      PhasePoint point = PhasePoint::at(op.form, first);
      for (Word n = 1;; ++n) {
        Vector& v = static_cast<Vector*>(data)[(point.x ^ first) >> Lanes::kBits];
        v = multiply(v, V::signs(point.row % V::kLanes, point.value & 2), point.value & 1);
        if (n == count) return;
        point.move_by(carries[lowest_bit(n)]);
      }
    };
    if (op.real) {
      const auto own = turned[0].re;
      for_each_vector([&](const Vector& v, auto signs, unsigned) { return v.scaled(signs * own); });
    } else {
      for_each_vector([&](const Vector& v, auto signs, unsigned odd) {
        return turned[odd].times(v).scaled(signs);
      });
    }
  }

  // So many sums fit the registers. AVX-512 has twice as many.
  static constexpr int kMostColumns = sizeof(Vector) == 128 ? 8 : 4;

  // sums[k] = Σ_j matrix[j][k] · input(j), for kColumns values of k, in registers.
  template <int kColumns, class Input>
  static void accumulate(Vector (&sums)[kColumns], const Plain* matrix, Word inner, Input input) {
    constexpr int kTogether = std::min(kColumns, 1 << ProductOperation::kColumnBitsTogether);
    const auto entry = [&](int k) {
      return matrix + 2 * (k % kTogether + k / kTogether * kTogether * inner);
    };
    const Vector first = input(0);
#pragma GCC unroll 8
    for (int k = 0; k < kColumns; ++k) {
      const Plain re = entry(k)[0];
      const Plain im = entry(k)[1];
      sums[k] = {first.re * re - first.im * im, first.im * re + first.re * im};
    }
    for (Word j = 1; j < inner; ++j) {
      const Vector v = input(j);
      matrix += 2 * kTogether;
#pragma GCC unroll 8
      for (int k = 0; k < kColumns; ++k) {
        const Plain re = entry(k)[0];
        const Plain im = entry(k)[1];
        sums[k] = {sums[k].re + v.re * re - v.im * im, sums[k].im + v.im * re + v.re * im};
      }
    }
  }

  // Calls multiply(cursor) for each group.
  template <class Multiply>
  static void for_each_group(const ProductOperation& op, Word context, Multiply multiply) {
    Cursor cursor;
    const auto move_by = [&](const Cursor& step) {
      cursor = {cursor.read ^ step.read, cursor.write ^ step.write, cursor.matrix ^ step.matrix};
    };
    for_each_bit(context, [&](int b) { move_by(op.context[b]); });
    const Cursor* carries = op.carries.data();
    const Word count = bit(int(op.carries.size()));
    for (Word n = 1;; ++n) {
      multiply(cursor);
      if (n == count) return;
      move_by(carries[lowest_bit(n)]);
    }
  }

  // With more columns than registers, the inputs are first copied out of the results' way.
  template <int kColumns, bool kCopies>
  static void product_with(const ProductOperation& op, Vector* data, const Plain* matrices,
                           Word context) {
    const Word inner = op.reads.size();
    const Word columns = op.writes.size();
    const Word* reads = op.reads.data();
    const Word* writes = op.writes.data();
    for_each_group(op, context, [&](const Cursor& cursor) {
      const Plain* matrix = matrices + 2 * cursor.matrix * inner * columns;
      const auto input = [&](Word j) { return data[cursor.read ^ reads[j]]; };
      const auto compute = [&](Word first, auto source) {
        Vector sums[kColumns];
        accumulate(sums, matrix + 2 * first * inner, inner, source);
#pragma GCC unroll 8
        for (int k = 0; k < kColumns; ++k) data[cursor.write ^ writes[first + k]] = sums[k];
      };
      if constexpr (kCopies) {
        Vector copies[bit(kLargestSmallSide)];
        // Copying while the first sums are taken hides the wait for the cache.
        Vector sums[kColumns];
        accumulate(sums, matrix, inner, [&](Word j) {
          const Vector v = input(j);
          copies[j] = v;
          return v;
        });
#pragma GCC unroll 8
        for (int k = 0; k < kColumns; ++k) data[cursor.write ^ writes[k]] = sums[k];
        for (Word k = kColumns; k < columns; k += kColumns) {
          compute(k, [&](Word j) { return copies[j]; });
        }
      } else {
        compute(0, input);
      }
    });
  }

  [[gnu::flatten]] static void product(const ProductOperation& op, void* data, const void* matrices,
                                       Word context) {
    static_assert(ProductOperation::kColumnBitsTogether == 2);
    Vector* vectors = static_cast<Vector*>(data);
    const Plain* entries = static_cast<const Plain*>(matrices);
    switch (op.writes.size()) {
      case 1:
        return product_with<1, false>(op, vectors, entries, context);
      case 2:
        return product_with<2, false>(op, vectors, entries, context);
      case 4:
        return product_with<4, false>(op, vectors, entries, context);
      case 8:
        return product_with<kMostColumns, (kMostColumns < 8)>(op, vectors, entries, context);
      default:
        return product_with<kMostColumns, true>(op, vectors, entries, context);
    }
  }
};

}  // namespace
}  // namespace feynbench
