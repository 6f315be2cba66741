"""The simulators, behind one protocol."""

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch, PackedValues, batch_size, batch_strings
from feynbench.simulators.observable import Observable, PauliTerm
from feynbench.simulators.outcomes import amplitudes, expectation, probability, sample
from feynbench.simulators.protocol import (
    OutOfReachError,
    Resources,
    Result,
    Samples,
    Simulator,
    UnsupportedError,
)
from feynbench.simulators.registry import (
    SIMULATORS,
    available_simulators,
    find_simulator,
    load_simulator,
)
from feynbench.simulators.rounding import RoundingWarning

__all__ = [
    "SIMULATORS",
    "Amplitude",
    "Batch",
    "Observable",
    "OutOfReachError",
    "PackedValues",
    "PauliTerm",
    "Resources",
    "Result",
    "RoundingWarning",
    "Samples",
    "Simulator",
    "UnsupportedError",
    "amplitudes",
    "available_simulators",
    "batch_size",
    "batch_strings",
    "expectation",
    "find_simulator",
    "load_simulator",
    "probability",
    "sample",
]
