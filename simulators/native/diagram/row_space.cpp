#include "diagram/row_space.hpp"

#include <algorithm>
#include <bit>

namespace feynbench::diagram {
namespace {

// A vector over GF(2).
class Row {
 public:
  explicit Row(std::size_t columns) : words_(columns / 64 + 1) {}

  bool operator[](std::size_t column) const { return words_[column / 64] >> column % 64 & 1; }
  void flip(std::size_t column) { words_[column / 64] ^= std::uint64_t{1} << column % 64; }

  void operator^=(const Row& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] ^= other.words_[i];
  }

  Index first_one() const {
    const auto word = std::ranges::find_if(words_, [](std::uint64_t bits) { return bits != 0; });
    if (word == words_.end()) return kNoIndex;
    return Index((word - words_.begin()) * 64 + std::countr_zero(*word));
  }

 private:
  std::vector<std::uint64_t> words_;
};

struct BasisVector {
  Index pivot;
  Row row;
};

// In reduced row echelon form, by ascending pivot.
using Basis = std::vector<BasisVector>;

// Adds `row` to the span, and keeps the form.
void extend(Basis& basis, Row row) {
  for (const BasisVector& vector : basis) {
    if (row[vector.pivot]) row ^= vector.row;
  }
  const Index pivot = row.first_one();
  if (pivot == kNoIndex) return;
  for (BasisVector& vector : basis) {
    if (vector.row[pivot]) vector.row ^= row;
  }
  const auto place = std::ranges::lower_bound(basis, pivot, {}, &BasisVector::pivot);
  basis.insert(place, {pivot, std::move(row)});
}

// The coordinates of a vector of the span, which are its entries at the pivots.
Index coordinates(const Basis& basis, const Row& row) {
  Index result = 0;
  for (std::size_t j = 0; j < basis.size(); ++j) result |= Index{row[basis[j].pivot]} << j;
  return result;
}

}  // namespace

std::vector<Transition> transitions(const Polynomial& polynomial, std::size_t max_rank,
                                    Guard& guard) {
  const std::size_t size = polynomial.linear.size();
  std::vector<std::vector<Index>> later_neighbours(size);
  for (const auto& product : polynomial.products) {
    if (product.size() != 2) throw std::invalid_argument("the polynomial is not quadratic");
    later_neighbours[product[0]].push_back(product[1]);
  }

  std::vector<Transition> result(size);
  Basis basis;
  for (std::size_t i = 0; i < size; ++i) {
    Transition& transition = result[i];
    transition.first_pivot_is_here = !basis.empty() && basis[0].pivot == i;
    // Column i leaves. The vector whose pivot it was must find a new one, or drops out.
    Basis next(basis.begin() + transition.first_pivot_is_here, basis.end());
    if (transition.first_pivot_is_here) {
      basis[0].row.flip(i);
      extend(next, basis[0].row);
    }
    Row row(size);
    for (const Index neighbour : later_neighbours[i]) row.flip(neighbour);
    extend(next, row);
    if (next.size() > max_rank) {
      throw OutOfMemory(
          "the decision diagram is too large: the cut-rank of this variable order passes " +
          std::to_string(max_rank));
    }

    for (const BasisVector& vector : basis) {
      transition.basis_images.push_back(coordinates(next, vector.row));
    }
    transition.row_image = coordinates(next, row);
    transition.next_rank = next.size();
    basis = std::move(next);
    guard.count_work((basis.size() + 1) * (size / 64 + 1));
  }
  return result;
}

}  // namespace feynbench::diagram
