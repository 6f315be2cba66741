// The Python module `_diagram`, whose types are in _diagram.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <bit>

#include "diagram/diagram.hpp"

namespace nb = nanobind;
using namespace nb::literals;
using namespace feynbench::diagram;

namespace {

// The constructions run without the interpreter's lock, and take it only to be polled.
Guard python_guard(std::size_t memory_bytes, nb::handle progress) {
  return Guard(memory_bytes, [progress](double fraction_done) {
    nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (!progress.is_none()) progress(fraction_done);
  });
}

// The polynomial with variable order[i] renamed to i. Checks all that Python has passed.
Polynomial in_order(Index modulus, const std::vector<Index>& linear,
                    std::vector<std::vector<Index>> products, const std::vector<Index>& order) {
  const auto check = [](bool condition, const char* fault) {
    if (!condition) throw std::invalid_argument(fault);
  };
  check(modulus >= 2 && modulus % 2 == 0 && modulus <= 1 << 16,
        "the modulus must be even, from 2 to 65536");
  const char* not_a_permutation = "the order must list each variable once";
  check(order.size() == linear.size(), not_a_permutation);
  std::vector<Index> level_of(linear.size(), kNoIndex);
  std::vector<Index> ordered_linear;
  for (const Index variable : order) {
    check(variable < linear.size() && level_of[variable] == kNoIndex, not_a_permutation);
    level_of[variable] = Index(ordered_linear.size());
    ordered_linear.push_back(linear[variable] % modulus);
  }
  for (auto& product : products) {
    for (Index& variable : product) {
      check(variable < linear.size(), "a product names an unknown variable");
      variable = level_of[variable];
    }
    std::ranges::sort(product);
    check(std::ranges::adjacent_find(product) == product.end(), "a product repeats a variable");
  }
  return {modulus, std::move(ordered_linear), std::move(products)};
}

template <Diagram (*build)(const Polynomial&, Guard&)>
void define_construction(nb::module_& module, const char* name) {
  module.def(
      name,
      [](Index modulus, const std::vector<Index>& linear, std::vector<std::vector<Index>> products,
         const std::vector<Index>& order, std::size_t memory_bytes, nb::handle progress) {
        Guard guard = python_guard(memory_bytes, progress);
        nb::gil_scoped_release unlocked;
        return build(in_order(modulus, linear, std::move(products), order), guard);
      },
      "modulus"_a, "linear"_a, "products"_a, "order"_a, "memory_bytes"_a,
      "progress"_a.none() = nb::none());
}

// The solution counts as Python integers, which may have any size.
nb::list counts(const Diagram& diagram, std::size_t memory_bytes) {
  Guard guard = python_guard(memory_bytes, nb::handle(Py_None));
  const auto words = [&] {
    nb::gil_scoped_release unlocked;
    return count_solutions(diagram, guard);
  }();
  const nb::object from_bytes =
      nb::handle(reinterpret_cast<PyObject*>(&PyLong_Type)).attr("from_bytes");
  static_assert(std::endian::native == std::endian::little);
  nb::list result;
  for (const Count& count : words) {
    const nb::bytes bytes(count.data(), count.size() * sizeof count[0]);
    result.append(from_bytes(bytes, "little"));
  }
  return result;
}

std::vector<std::pair<Index, Index>> children(const Diagram& diagram, std::size_t level) {
  std::vector<std::pair<Index, Index>> result;
  for (const auto [low, high] : diagram.levels.at(level)) result.emplace_back(low, high);
  return result;
}

}  // namespace

NB_MODULE(_diagram, module) {
  nb::register_exception_translator([](const std::exception_ptr& error, void*) {
    try {
      std::rethrow_exception(error);
    } catch (const OutOfMemory& fault) {
      PyErr_SetString(PyExc_MemoryError, fault.what());
    }
  });
  nb::class_<Diagram>(module, "Diagram")
      .def_ro("terminals", &Diagram::terminals)
      .def("children", &children, "level"_a)
      .def("nodes_per_level", &nodes_per_level)
      .def("counts", &counts, "memory_bytes"_a);
  define_construction<build_by_levels>(module, "build_by_levels");
  define_construction<build_by_synthesis>(module, "build_by_synthesis");
}
