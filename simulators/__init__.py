"""The simulators, behind one protocol."""

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.protocol import (
    OutOfReachError,
    Resources,
    Result,
    Simulator,
    UnsupportedError,
)
from feynbench.simulators.registry import SIMULATORS, find_simulator, load_simulator

__all__ = [
    "SIMULATORS",
    "Amplitude",
    "OutOfReachError",
    "Resources",
    "Result",
    "Simulator",
    "UnsupportedError",
    "find_simulator",
    "load_simulator",
]
