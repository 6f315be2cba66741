// The kernels on tiles: plain arrays of complex numbers, as a BLAS takes them.
#pragma once

#include "rank/kernels/vectors.hpp"

namespace feynbench {
namespace {

template <class Lanes>
struct TileKernels {
  using Number = typename Lanes::Number;
  using Plain = typename Lanes::Plain;
  using Sum = typename Lanes::Sum;
  static constexpr Word kImaginary = bit(Lanes::kBits);

  struct Entry {
    Number re, im;
  };

  // Calls copy(table offset, tile index, turn) for each entry. turn(entry) gives it its phase and
  // `factor`.
  template <class Copy>
  static void follow(const Transfer& transfer, Word number, Plain factor, Copy copy) {
    const Plain cosine[] = {factor, 0, -factor, 0, factor, 0, -factor, 0};
    const Transfer::Entry* group = transfer.group.data();
    const Word size = transfer.group.size();
    const Word groups = bit(int(transfer.carries.size()));
    PhasePoint point = PhasePoint::at(transfer.phases, number << transfer.tile_bits);
    Word table = image(transfer.tile_offsets.data(), number);
    Word tile = 0;
    const auto for_each_entry = [&](auto turn) {
      for (Word n = 0; n < size; ++n) {
        copy(table ^ group[n].table, tile ^ group[n].tile, [&](Entry e) { return turn(e, n); });
      }
    };
    const bool trivial = transfer.phases.trivial();
    const bool real = transfer.phases.real();
    const auto turns = [&](Word n) {
      return (point.value + group[n].turns + 2 * parity(point.row & n)) % 4;
    };
    for (Word done = 1;; ++done) {
      if (trivial) {
        for_each_entry([&](Entry e, Word) { return Entry{e.re * factor, e.im * factor}; });
      } else if (real) {
        for_each_entry([&](Entry e, Word n) {
          const Plain sign = cosine[turns(n)];
          return Entry{e.re * sign, e.im * sign};
        });
      } else {
        for_each_entry([&](Entry e, Word n) {
          const Plain c = cosine[turns(n)];
          const Plain s = cosine[turns(n) + 3];
          return Entry{e.re * c - e.im * s, e.im * c + e.re * s};
        });
      }
      if (done == groups) return;
      const Transfer::Carry& carry = transfer.carries[lowest_bit(done)];
      table ^= carry.table;
      tile ^= carry.tile;
      point.move_by(carry.point);
    }
  }

  [[gnu::flatten]] static void pack(const Transfer& transfer, Word number, const void* table,
                                    void* tile, double factor) {
    Entry* to = static_cast<Entry*>(tile);
    follow(transfer, number, Plain(factor), [&](Word source, Word target, auto turn) {
      to[target] = turn(Entry{Lanes::load(table, source), Lanes::load(table, source + kImaginary)});
    });
  }

  [[gnu::flatten]] static Size unpack(const Transfer& transfer, Word number, const void* tile,
                                      void* table) {
    const Entry* from = static_cast<const Entry*>(tile);
    Plain largest = 0;
    Plain energy = 0;
    follow(transfer, number, 1, [&](Word target, Word source, auto turn) {
      const Entry entry = turn(from[source]);
      Lanes::store(table, target, entry.re);
      Lanes::store(table, target + kImaginary, entry.im);
      const Plain re = Lanes::plain(entry.re);
      const Plain im = Lanes::plain(entry.im);
      const Plain size = std::abs(re) + std::abs(im);
      largest = size > largest ? size : largest;
      energy += re * re + im * im;
    });
    return {largest, energy};
  }

  // Σ_j a[j·stride] · b[j].
  static Entry dot(const Entry* a, Word stride, const Entry* b, Word count) {
    Sum re{};
    Sum im{};
    for (Word j = 0; j < count; ++j, a += stride) {
      re = re + Sum(a->re * b[j].re - a->im * b[j].im);
      im = im + Sum(a->re * b[j].im + a->im * b[j].re);
    }
    return {Number(re), Number(im)};
  }

  [[gnu::flatten]] static void multiply(Shape shape, const void* stem, const void* branch,
                                        void* result, bool accumulate) {
    constexpr Word kFewestRowsInTurn = 4;
    const Word rows = bit(shape.rows);
    const Word inner = bit(shape.inner);
    const Entry* b = static_cast<const Entry*>(branch);
    Entry* __restrict c = static_cast<Entry*>(result);
    if (!accumulate) std::fill_n(c, bit(shape.total() - shape.inner), Entry{});
    for (Word column = 0; column < bit(shape.columns + shape.batch); ++column) {
      const Entry* a = static_cast<const Entry*>(stem) + (column >> shape.columns) * rows * inner;
      if (rows < kFewestRowsInTurn) {
        for (Word i = 0; i < rows; ++i) {
          const Entry sum = dot(a + i, rows, b, inner);
          c[i] = {c[i].re + sum.re, c[i].im + sum.im};
        }
      } else {
        for (Word j = 0; j < inner; ++j, a += rows) {
          const auto [re, im] = b[j];
          for (Word i = 0; i < rows; ++i) {
            c[i] = {c[i].re + a[i].re * re - a[i].im * im, c[i].im + a[i].im * re + a[i].re * im};
          }
        }
      }
      b += inner;
      c += rows;
    }
  }

  [[gnu::flatten]] static void add(void* tile, const void* other, std::size_t entries) {
    Number* to = static_cast<Number*>(tile);
    const Number* from = static_cast<const Number*>(other);
    for (std::size_t i = 0; i < 2 * entries; ++i) to[i] = to[i] + from[i];
  }
};

}  // namespace
}  // namespace feynbench
