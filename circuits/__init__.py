"""Circuits, their gates, and the file formats that hold them."""

from feynbench.circuits.circuit import Circuit, check_bits
from feynbench.circuits.decompose import decompose
from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.gates import GATES, Gate, gate_matrix

__all__ = [
    "GATES",
    "Circuit",
    "Gate",
    "InputError",
    "check_bits",
    "decompose",
    "gate_matrix",
    "unknown_name",
]
