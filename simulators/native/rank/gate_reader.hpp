// Feeds the gates of a Python circuit to a Builder.
#pragma once

#include <nanobind/nanobind.h>

#include "rank/sum/gate_rules.hpp"

namespace feynbench {

class GateReader {
 public:
  GateReader(Builder& builder, nanobind::dict rule_numbers, nanobind::callable expand)
      : builder_(builder), rule_numbers_(rule_numbers), expand_(expand) {}

  // Gates are (name, qubits, parameters). One with no rule is replaced by expand(gate), whose gates
  // must all have one.
  void read(nanobind::handle gates, PyObject* expanded_parameters = nullptr) {
    constexpr std::size_t kAhead = 8;  // The objects of a long circuit lie all over the memory.
    const nanobind::tuple held(gates);
    const Items all = items(held, held.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      const nanobind::handle gate = all[i];
      if (i + kAhead < all.size()) __builtin_prefetch(all[i + kAhead]);
      if (++count_ % 65536 == 0 && PyErr_CheckSignals()) throw nanobind::python_error();
      const Items fields = items(gate, 3);
      if (const GateRule* rule = rule_named(fields[0])) {
        apply(*rule, fields, expanded_parameters);
      } else if (!expanded_parameters) {
        read(expand_(gate), fields[2]);
      } else {
        PyErr_Format(PyExc_NotImplementedError, "feynrank has no rule for the gate %R", fields[0]);
        throw nanobind::python_error();
      }
    }
  }

 private:
  using Items = std::span<PyObject* const>;

  // Gates of one name often come in long runs.
  const GateRule* rule_named(PyObject* name) {
    if (name != last_name_.ptr()) {
      PyObject* number = PyDict_GetItem(rule_numbers_.ptr(), name);
      last_rule_ = number ? &gate_rules()[PyLong_AsLong(number)] : nullptr;
      last_name_ = nanobind::borrow(name);
    }
    return last_rule_;
  }

  static Items items(nanobind::handle sequence, std::size_t count) {
    PyObject* object = sequence.ptr();
    if (!(PyTuple_Check(object) || PyList_Check(object)) ||
        std::size_t(PySequence_Fast_GET_SIZE(object)) != count) {
      throw nanobind::type_error("a gate must be a name, a tuple of qubits and one of parameters");
    }
    return {PySequence_Fast_ITEMS(object), count};
  }

  // Whether an angle of an expansion is ± a power of two times one of the gate's `parameters`.
  static bool is_exactly_derived(double radians, nanobind::handle parameters) {
    int exponent = 0;
    const double digits = std::frexp(std::abs(radians), &exponent);
    for (nanobind::handle item : parameters) {
      if (std::frexp(std::abs(nanobind::cast<double>(item)), &exponent) == digits) return true;
    }
    return false;
  }

  void apply(const GateRule& rule, Items fields, PyObject* expanded_parameters) {
    std::array<int, 3> qubits;
    std::ranges::transform(items(fields[1], rule.num_qubits), qubits.begin(), [&](PyObject* item) {
      const long qubit = PyLong_CheckExact(item) ? PyLong_AsLong(item)
                                                 : nanobind::cast<int>(nanobind::handle(item));
      if (qubit < 0 || qubit >= builder_.geometry().num_qubits)
        throw nanobind::index_error("qubit");
      return int(qubit);
    });
    std::ranges::transform(items(fields[2], rule.num_angles), angles_.begin(), [&](PyObject* item) {
      const double radians = nanobind::cast<double>(nanobind::handle(item));
      if (!std::isfinite(radians)) throw nanobind::value_error("an angle must be finite");
      const Angle angle = builder_.angle_of(radians);
      if (expanded_parameters && !angle.is_multiple_of(Angle::eighths(1)) &&
          !is_exactly_derived(radians, expanded_parameters)) {
        builder_.note_rounded_angle();
      }
      return angle;
    });
    builder_.begin_gate({qubits.data(), rule.num_qubits});
    rule.apply(builder_, {qubits.data(), rule.num_qubits}, {angles_.data(), rule.num_angles});
  }

  Builder& builder_;
  nanobind::dict rule_numbers_;
  nanobind::callable expand_;
  nanobind::object last_name_;
  const GateRule* last_rule_ = nullptr;
  std::array<Angle, 3> angles_;  // Of the present gate.
  long count_ = 0;
};

}  // namespace feynbench
