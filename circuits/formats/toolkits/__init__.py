"""Other toolkits' circuit objects. A toolkit is imported only to read one of its own."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.parameters import Parameters

# (package, base class of its circuits) -> the module here that has their `convert`.
_READERS = {
    ("qiskit", "QuantumCircuit"): "from_qiskit",
    ("cirq", "AbstractCircuit"): "from_cirq",
    ("quimb", "CircuitBase"): "from_quimb",
    ("quimb", "Circuit"): "from_quimb",
}

Converter = Callable[[Any, Parameters | None], Circuit]


def converter_of(source: object) -> Converter | None:
    """The function that reads `source`, if it is a toolkit's circuit."""
    for base in type(source).__mro__:
        if module := _READERS.get((base.__module__.partition(".")[0], base.__name__)):
            convert: Converter = import_module(f"{__name__}.{module}").convert
            return convert
    return None
