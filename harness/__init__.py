"""Sweeps, single runs and their results. Each name is imported when it is first used."""

from importlib import import_module
from typing import Any

_MODULES = {
    "compare_results": "comparison",
    "diagram_dot": "graphviz",
    "generate_text": "catalogue",
    "list_simulators": "catalogue",
    "load_results": "results",
    "load_sweep": "config.load",
    "measure_amplitude": "one_question",
    "measure_probability": "one_question",
    "measure_samples": "one_question",
    "plan_sweep": "planning.plan",
    "report_results": "results",
    "run_sweep": "sweep",
    "variable_graph_dot": "graphviz",
}

__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
