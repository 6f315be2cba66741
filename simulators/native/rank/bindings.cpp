#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "rank/gate_reader.hpp"
#include "rank/kernels/blas.hpp"
#include "rank/plan/prices.hpp"
#include "rank/run/draws.hpp"
#include "rank/run/pauli_values.hpp"
#include "rank/run/run.hpp"
#include "rank/saved_plan.hpp"
#include "rank/sum/reduce.hpp"

namespace nb = nanobind;
using namespace feynbench;
using namespace nb::literals;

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
  std::string bits;
  Reduction reduction;
};

constexpr std::pair<std::string_view, bool ReductionRules::*> kRuleNames[] = {
    {"pinned", &ReductionRules::pinned},
    {"isolated", &ReductionRules::isolated},
    {"local_complement", &ReductionRules::local_complement},
    {"pivot", &ReductionRules::pivot},
    {"leaf", &ReductionRules::leaf},
    {"twin", &ReductionRules::twin}};

ReductionRules rules_named(const std::vector<std::string_view>& names) {
  ReductionRules rules;
  for (const auto& [name, flag] : kRuleNames) rules.*flag = std::ranges::count(names, name) > 0;
  return rules;
}

ReducedSum reduced_sum(const Builder& builder, std::string_view bits, const Reduction& reduction) {
  if (int(bits.size()) != builder.geometry().num_qubits) throw nb::value_error("one bit per qubit");
  if (std::ranges::count(bits, '.') > kMaxWidth) throw std::bad_alloc();
  nb::gil_scoped_release unlocked;
  auto sum = std::make_shared<GraphSum>(builder.finish(bits));
  const bool kept_digits = reduce(*sum, reduction, Heartbeat());
  return {std::move(sum), kept_digits, std::string(bits), reduction};
}

// Nothing if no slicing fits the memory.
std::optional<Plan> plan_of(const Builder& builder, const ReducedSum& sum, const Machine& machine,
                            const SearchOptions& options) {
  nb::gil_scoped_release unlocked;
  try {
    return make_plan(sum.sum, {builder, sum.bits, sum.reduction}, machine, options, Heartbeat());
  } catch (const PlanDoesNotFit&) {
    return std::nullopt;
  }
}

Word slices_of(const Plan& plan) {
  return plan.components->empty() ? 1 : Word(plan.components->front().slices());
}

RunResult run(const Plan& plan, Word begin, Word end, int threads, nb::handle progress,
              double log2_scale) {
  if (!plan.within_reach()) throw nb::value_error("the plan is out of reach");
  if (begin > end || end > slices_of(plan)) throw nb::value_error("no such slices");
  nb::gil_scoped_release unlocked;
  return run_plan(plan, {{begin, end}, threads > 0 ? threads : plan.machine.threads, log2_scale},
                  Heartbeat(progress));
}

nb::bytes bytes_of(const std::vector<Complex>& values) {
  return nb::bytes(values.data(), values.size() * sizeof(Complex));
}

// The real and imaginary parts in turn, with no copy.
nb::ndarray<nb::memview, double> view_of_values(RunResult& result) {
  std::vector<Complex>& values = result.numbers.values;
  return {values.data(), {2 * values.size()}, nb::find(result)};
}

std::vector<double> pauli_values_in(const RunResult& result,
                                    const std::vector<std::pair<Word, Word>>& masks) {
  std::vector<PauliMasks> strings;
  for (const auto& [x, z] : masks) {
    if ((x | z) >= result.numbers.values.size()) throw nb::value_error("no such qubit");
    strings.push_back({x, z});
  }
  nb::gil_scoped_release unlocked;
  return pauli_values(result.numbers.values, strings, Heartbeat());
}

template <std::size_t kCount>
nb::tuple tuple_of(const char* const (&names)[kCount]) {
  return nb::tuple(nb::cast(std::vector<std::string_view>(names, names + kCount)));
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
  nb::list rule_names;
  for (const auto& rule : kRuleNames) rule_names.append(rule.first);
  module.attr("RULES") = nb::tuple(rule_names);
  module.attr("WIDEST_RATED") = kWidestRated;
  module.attr("LONGEST_SEARCH_S") = kLongestSearch;
  module.attr("STEP_S") = step_price(kMaxWidth) / power_of_two(kMaxWidth);
  module.attr("SHAPES") = tuple_of(kShapeNames);
  module.attr("CACHE_BITS") = nb::make_tuple(kSmallestCacheBits, kLargestCacheBits);
  module.attr("INSTRUCTION_SETS") = nb::tuple(nb::cast(instruction_sets()));
  module.def("locate_blas", locate_blas);
  module.def("load_blas", load_blas);

  nb::class_<Reduction>(module, "Reduction")
      .def(
          "__init__",
          [](Reduction* self, const std::vector<std::string_view>& rules, bool any_bits,
             bool keeps_offsets, Order kept) {
            new (self)
                Reduction{rules_named(rules), any_bits ? Bits::kAny : Bits::kThese,
                          keeps_offsets ? Offsets::kKept : Offsets::kDropped, std::move(kept)};
          },
          nb::kw_only(), "rules"_a, "any_bits"_a, "keeps_offsets"_a, "kept"_a = Order());

  nb::class_<Machine>(module, "Machine")
      .def(
          "__init__",
          [](Machine* self, std::string_view instruction_set, int precision,
             const std::vector<std::pair<int, int>>& caches, double bytes, int threads) {
            new (self) Machine(machine_of(instruction_set, precision, caches, bytes, threads));
          },
          nb::kw_only(), "instruction_set"_a, "precision"_a, "caches"_a, "bytes"_a, "threads"_a);

  nb::class_<SearchOptions>(module, "SearchOptions")
      .def(
          "__init__",
          [](SearchOptions* self, double reach_s, double effort, double uses, double min_slices,
             std::string_view shape, Word seed, double cheap_slices, double alternative_s,
             double longest_s) {
            const auto known_shape = TreeShape(index_of(shape, kShapeNames));
            new (self) SearchOptions{reach_s, effort,       uses,          min_slices, known_shape,
                                     seed,    cheap_slices, alternative_s, longest_s};
          },
          nb::kw_only(), "reach_s"_a, "effort"_a, "uses"_a, "min_slices"_a, "shape"_a, "seed"_a,
          "cheap_slices"_a = 1, "alternative_s"_a = HUGE_VAL, "longest_s"_a = kLongestSearch);

  nb::class_<RunResult>(module, "RunResult")
      .def_prop_ro("values", view_of_values)
      .def_prop_ro("first_value", [](const RunResult& self) { return self.numbers.values[0]; })
      .def("places_at",
           [](const RunResult& self, const std::vector<double>& fractions) {
             return places_at(self.numbers.values, fractions);
           })
      .def("pauli_values", pauli_values_in)
      .def_ro("log2_norm_error", &RunResult::log2_norm_error)
      .def_prop_ro("remainders",
                   [](const RunResult& self) { return bytes_of(self.numbers.remainders); })
      .def_prop_ro("exponent", [](const RunResult& self) { return self.numbers.exponent; })
      .def_ro("log2_largest", &RunResult::log2_largest)
      .def_ro("log2_error", &RunResult::log2_error)
      .def_ro("shared_error", &RunResult::shared_error)
      .def_ro("vanishes", &RunResult::vanishes)
      .def_ro("ran_twice", &RunResult::ran_twice);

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
      .def_prop_ro("toffolis", &Builder::toffolis)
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
      .def_prop_ro("parities",
                   [](const Plan& plan) { return plan.splits ? plan.splits->size() : 0; })
      .def_prop_ro("kept", [](const Plan& plan) { return plan.sum->kept; })
      .def("for_sum", [](const Plan& plan, const ReducedSum& sum) { return plan.for_sum(sum.sum); })
      .def_prop_ro("precision",
                   [](const Plan& plan) { return int(plan.machine.kernels->precision); })
      .def("run", run, "begin"_a, "end"_a, "threads"_a, "progress"_a.none(),
           "log2_scale"_a = -HUGE_VAL)
      .def("__getstate__", save_plan)
      .def("__setstate__", [](Plan* self, nb::handle saved) { new (self) Plan(load_plan(saved)); });
}
