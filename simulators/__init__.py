"""The simulators, behind one protocol."""

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes import probability, sample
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

__all__ = [
    "SIMULATORS",
    "Amplitude",
    "OutOfReachError",
    "Resources",
    "Result",
    "Samples",
    "Simulator",
    "UnsupportedError",
    "available_simulators",
    "find_simulator",
    "load_simulator",
    "probability",
    "sample",
]
