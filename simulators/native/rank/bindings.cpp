#include <nanobind/nanobind.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "rank/gate_reader.hpp"
#include "rank/kernels/blas.hpp"
#include "rank/plan/run.hpp"
#include "rank/plan/saved_plan.hpp"
#include "rank/sum/reduce.hpp"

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

struct ReducedSum {
  std::shared_ptr<const GraphSum> sum;
  bool kept_digits;
};

ReducedSum reduced_sum(const Builder& builder, std::string_view bits, Word rules, bool any_bits) {
  if (int(bits.size()) != builder.geometry().num_qubits) throw nb::value_error("one bit per qubit");
  if (std::ranges::count(bits, '.') > kMaxWidth) throw std::bad_alloc();
  const auto has = [&](int rule) { return bool(rules >> rule & 1); };
  nb::gil_scoped_release unlocked;
  auto sum = std::make_shared<GraphSum>(builder.finish(bits));
  const bool kept_digits = reduce(*sum, {has(0), has(1), has(2), has(3), has(4), has(5)},
                                  any_bits ? Bits::kAny : Bits::kThese, Heartbeat());
  return {std::move(sum), kept_digits};
}

Plan plan_of(const Builder& builder, const ReducedSum& sum, const SavedMachine& machine,
             double reach_s, double effort, double uses, double min_slices, int shape, Word seed) {
  nb::gil_scoped_release unlocked;
  return make_plan(sum.sum, builder.geometry(), load_machine(machine),
                   {reach_s, effort, uses, min_slices, TreeShape(shape), seed}, Heartbeat());
}

Word slices_of(const Plan& plan) {
  return plan.components->empty() ? 1 : Word(plan.components->front().slices());
}

nb::tuple run(const Plan& plan, Word begin, Word end, int threads, nb::handle progress) {
  constexpr const char* kPrecisions[] = {"single", "double", "double-double"};
  if (!plan.within_reach()) throw nb::value_error("the plan is out of reach");
  if (begin > end || end > slices_of(plan)) throw nb::value_error("no such slices");
  Outcome outcome;
  {
    nb::gil_scoped_release unlocked;
    outcome = run_plan(plan, begin, end, threads > 0 ? threads : plan.machine.threads,
                       Heartbeat(progress));
  }
  return nb::make_tuple(nb::bytes(outcome.values.data(), outcome.values.size() * sizeof(Complex)),
                        outcome.exponent, kPrecisions[int(outcome.precision)]);
}

template <class Measure>
auto largest(Measure measure) {
  return [=](const Plan& plan) {
    int value = 0;
    for (const Component& component : *plan.components) value = std::max(value, measure(component));
    return value;
  };
}

long joins_of(const Plan& plan) {
  long joins = 0;
  for (const Component& component : *plan.components) {
    joins += std::ranges::count(component.slice.tree, kOpenBranch);
  }
  return joins;
}

}  // namespace

NB_MODULE(_rank, module) {
  nb::dict rule_numbers;
  for (const GateRule& rule : gate_rules()) {
    rule_numbers[nb::str(rule.name.data(), rule.name.size())] = &rule - gate_rules().data();
  }
  module.attr("GATES") = rule_numbers;
  module.attr("RULES") =
      nb::make_tuple("pinned", "isolated", "local_complement", "pivot", "leaf", "twin");
  module.attr("WIDEST_RATED") = kWidestRated;
  module.attr("SHAPES") = nb::make_tuple("any", "line", "tree");
  module.attr("INSTRUCTION_SETS") = nb::tuple(nb::cast(instruction_sets()));
  module.def("locate_blas", locate_blas);
  module.def("load_blas", load_blas);

  nb::class_<ReducedSum>(module, "ReducedSum")
      .def_ro("kept_digits", &ReducedSum::kept_digits)
      .def_prop_ro("vertices", [](const ReducedSum& self) { return self.sum->vertices.size(); });

  nb::class_<Builder>(module, "PathSum")
      .def("__init__",
           [numbers = nb::handle(rule_numbers)](Builder* self, int num_qubits, nb::handle gates,
                                                double global_phase, nb::callable expand) {
             Builder builder(num_qubits, global_phase);
             GateReader(builder, nb::borrow<nb::dict>(numbers), expand).read(gates);
             new (self) Builder(std::move(builder));
           })
      .def_prop_ro("variables", [](const Builder& self) { return self.geometry().sites.size(); })
      .def("reduced", reduced_sum)
      .def("plan", plan_of);

  nb::class_<Plan>(module, "Plan")
      .def_prop_ro("within_reach", &Plan::within_reach)
      .def_prop_ro("cost", &Plan::operations)
      .def_prop_ro("predicted_s", &Plan::predicted_s)
      .def_prop_ro("predicted_bytes", &Plan::predicted_bytes)
      .def_prop_ro("width", largest([](const Component& c) { return c.unsliced_width; }))
      .def_prop_ro("sliced_width", largest([](const Component& c) { return c.slice.width; }))
      .def_prop_ro("slices", slices_of)
      .def_prop_ro("joins", joins_of)
      .def("for_sum", [](const Plan& plan, const ReducedSum& sum) { return plan.for_sum(sum.sum); })
      .def("run", run, nb::arg("begin"), nb::arg("end"), nb::arg("threads"),
           nb::arg("progress").none())
      .def("__getstate__", save_plan)
      .def("__setstate__",
           [](Plan* self, const SavedPlan& saved) { new (self) Plan(load_plan(saved)); });
}
