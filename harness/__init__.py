"""Sweeps, single runs and their results. Each name is imported when it is first used."""

from importlib import import_module
from typing import TYPE_CHECKING

_MODULES = {
    "compare_results": "comparison",
    "diagram_dot": "graphviz",
    "generate_text": "catalogue",
    "list_simulators": "catalogue",
    "load_results": "results",
    "load_sweep": "config.load",
    "measure_amplitude": "one_question",
    "measure_amplitudes": "one_question",
    "measure_expectation": "one_question",
    "measure_probability": "one_question",
    "measure_samples": "one_question",
    "plan_sweep": "planning.plan",
    "report_results": "results",
    "run_sweep": "sweep",
    "variable_graph_dot": "graphviz",
}

if TYPE_CHECKING:
    from feynbench.harness.catalogue import generate_text as generate_text
    from feynbench.harness.catalogue import list_simulators as list_simulators
    from feynbench.harness.comparison import compare_results as compare_results
    from feynbench.harness.config.load import load_sweep as load_sweep
    from feynbench.harness.graphviz import diagram_dot as diagram_dot
    from feynbench.harness.graphviz import variable_graph_dot as variable_graph_dot
    from feynbench.harness.one_question import measure_amplitude as measure_amplitude
    from feynbench.harness.one_question import measure_amplitudes as measure_amplitudes
    from feynbench.harness.one_question import measure_expectation as measure_expectation
    from feynbench.harness.one_question import measure_probability as measure_probability
    from feynbench.harness.one_question import measure_samples as measure_samples
    from feynbench.harness.planning.plan import plan_sweep as plan_sweep
    from feynbench.harness.results import load_results as load_results
    from feynbench.harness.results import report_results as report_results
    from feynbench.harness.sweep import run_sweep as run_sweep
else:
    __all__ = list(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
