#include <nanobind/nanobind.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "rank/gate_reader.hpp"
#include "rank/plan.hpp"
#include "rank/reduce.hpp"

namespace nb = nanobind;
using namespace feynbench;

namespace {

// Lets Python handle signals and show progress some twenty times a second, and no more often.
class Heartbeat {
 public:
  explicit Heartbeat(nb::handle report = nb::none()) : report_(report) {}

  void operator()(double done = 0) {
    const auto now = std::chrono::steady_clock::now();
    if (now - last_ < std::chrono::milliseconds(50)) return;
    last_ = now;
    nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals()) throw nb::python_error();
    if (!report_.is_none()) report_(done);
  }

 private:
  nb::handle report_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

struct CircuitSum {
  GraphSum sum;
  Geometry geometry;
};

const KernelSet& kernels_named(std::string_view name) {
  for (const KernelSet* kernels : supported_kernel_sets()) {
    if (name == kernels->name) return *kernels;
  }
  throw nb::value_error("this processor lacks that instruction set");
}

ReductionRules rules_in(Word mask) {
  const auto has = [&](int rule) { return bool(mask >> rule & 1); };
  return {has(0), has(1), has(2), has(3), has(4), has(5)};
}

int largest(const Plan& plan, int Component::* field) {
  int value = 0;
  for (const Component& component : plan.components) value = std::max(value, component.*field);
  return value;
}

}  // namespace

NB_MODULE(_rank, module) {
  nb::dict rule_numbers;
  for (const Builder::Rule& rule : Builder::rules()) {
    rule_numbers[nb::str(rule.name.data(), rule.name.size())] = &rule - Builder::rules().data();
  }
  module.attr("GATES") = rule_numbers;
  module.attr("RULES") =
      nb::make_tuple("pinned", "isolated", "local_complement", "pivot", "leaf", "twin");
  nb::list instruction_sets;
  for (const KernelSet* kernels : supported_kernel_sets()) instruction_sets.append(kernels->name);
  module.attr("INSTRUCTION_SETS") = nb::tuple(instruction_sets);

  nb::class_<CircuitSum>(module, "GraphSum")
      .def("__init__",
           [numbers = nb::handle(rule_numbers)](CircuitSum* self, int num_qubits, nb::handle gates,
                                                double global_phase, std::string_view bits,
                                                nb::callable expand) {
             if (bits.size() != std::size_t(num_qubits)) throw nb::value_error("one bit per qubit");
             Builder builder(num_qubits, global_phase);
             GateReader(builder, nb::borrow<nb::dict>(numbers), expand).read(gates);
             new (self) CircuitSum{builder.finish(bits), std::move(builder.geometry)};
           })
      .def("reduce",
           [](CircuitSum& self, Word rules) {
             nb::gil_scoped_release unlocked;
             reduce(self.sum, rules_in(rules), Heartbeat());
           })
      .def_prop_ro("vertices", [](const CircuitSum& self) { return self.sum.vertices.size(); })
      .def("plan", [](const CircuitSum& self, std::string_view instruction_set,
                      const std::vector<std::pair<int, int>>& caches, double array_bytes,
                      double reach_s, double effort, int threads, Word seed) {
        PlanOptions options{&kernels_named(instruction_set),
                            {},
                            array_bytes,
                            reach_s,
                            effort,
                            std::max(threads, 1),
                            seed};
        for (auto [bits, contiguous] : caches) {
          if (bits < std::max(contiguous, options.kernels->lane_bits) + 2 || bits > 17) {
            throw nb::value_error("a cache must hold four runs, and at most 2^17 entries");
          }
          options.caches.push_back({bits, contiguous});
        }
        nb::gil_scoped_release unlocked;
        return make_plan(self.sum, self.geometry, options, Heartbeat());
      });

  nb::class_<Plan>(module, "Plan")
      .def_ro("within_reach", &Plan::within_reach)
      .def_prop_ro("cost", &Plan::cost)
      .def_prop_ro("predicted_s", &Plan::predicted_s)
      .def_prop_ro("predicted_bytes", &Plan::predicted_bytes)
      .def_prop_ro("width", [](const Plan& plan) { return largest(plan, &Component::width); })
      .def_prop_ro("sliced_width",
                   [](const Plan& plan) { return largest(plan, &Component::sliced_width); })
      .def_prop_ro("sliced_vertices",
                   [](const Plan& plan) { return largest(plan, &Component::sliced_vertices); })
      .def(
          "run",
          [](const Plan& plan, nb::handle progress) {
            if (!plan.within_reach) throw nb::value_error("the plan is out of reach");
            nb::gil_scoped_release unlocked;
            const auto [amplitude, refined] = run_plan(plan, Heartbeat(progress));
            return std::tuple(amplitude.mantissa, amplitude.exponent, refined);
          },
          nb::arg("progress").none());
}
