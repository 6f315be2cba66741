"""Compare quantum circuit simulators, and put the result in a paper.

    >>> import feynbench
    >>> circuit = feynbench.generate("grcs", grid="4x4", depth=10)
    >>> feynbench.amplitudes(circuit, "0" * 14 + "..").shape
    (2, 2)

Character i of a bit string is qubit i, unless `bit_order` says otherwise. docs/python.md lists
the functions. Each name is imported when it is first used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__all__ = [
    "Circuit",
    "Estimate",
    "Gate",
    "InputError",
    "InputWarning",
    "Observable",
    "OutOfReachError",
    "RealResult",
    "Result",
    "RoundingWarning",
    "Score",
    "UnsupportedError",
    "__version__",
    "amplitude",
    "amplitudes",
    "echo",
    "estimate",
    "expectation",
    "generate",
    "load",
    "load_results",
    "probability",
    "run",
    "sample",
    "widths",
    "xeb",
]

if TYPE_CHECKING:
    from feynbench.circuits import Circuit, Gate, InputError, InputWarning, load
    from feynbench.harness.api.answers import (
        RealResult,
        amplitude,
        amplitudes,
        echo,
        estimate,
        expectation,
        probability,
        sample,
        xeb,
    )
    from feynbench.harness.api.circuits import generate, widths
    from feynbench.harness.api.sweeps import run
    from feynbench.harness.results import load_results
    from feynbench.harness.tasks.scores import Score
    from feynbench.simulators import (
        Observable,
        OutOfReachError,
        Result,
        RoundingWarning,
        UnsupportedError,
    )
    from feynbench.simulators.estimate import Estimate

    __version__: str
else:  # Hidden from type checkers, which would take any misspelt name for one of ours.
    _HOMES = {
        "circuits": "Circuit Gate InputError InputWarning load",
        "harness.api.answers": (
            "RealResult amplitude amplitudes echo estimate expectation probability sample xeb"
        ),
        "harness.api.circuits": "generate widths",
        "harness.api.sweeps": "run",
        "harness.results": "load_results",
        "harness.tasks.scores": "Score",
        "simulators": "Observable OutOfReachError Result RoundingWarning UnsupportedError",
        "simulators.estimate": "Estimate",
    }
    _PACKAGES = ("circuits", "generators", "harness", "reports", "simulators")

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _import_module("importlib.metadata").version(__name__)
        if name in _PACKAGES:
            return _import_module(f"{__name__}.{name}")
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(_import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, *_PACKAGES} - {"TYPE_CHECKING"})
