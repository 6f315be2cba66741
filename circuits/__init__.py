"""Circuits, their gates, and the file formats that hold them."""

from feynbench.circuits.circuit import Circuit, check_bits
from feynbench.circuits.decompose import decompose
from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.files import circuit_paths, read_circuit, read_circuits
from feynbench.circuits.formats.grcs import parse_grcs, write_grcs
from feynbench.circuits.formats.qasm.reader import parse_qasm
from feynbench.circuits.formats.qasm.writer import write_qasm
from feynbench.circuits.gates import GATES, Gate, gate_matrix

__all__ = [
    "GATES",
    "Circuit",
    "Gate",
    "InputError",
    "check_bits",
    "circuit_paths",
    "decompose",
    "gate_matrix",
    "parse_grcs",
    "parse_qasm",
    "read_circuit",
    "read_circuits",
    "unknown_name",
    "write_grcs",
    "write_qasm",
]
