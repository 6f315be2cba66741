"""Circuits, their gates, and the file formats that hold them."""

from feynbench.circuits.circuit import Circuit, check_bits
from feynbench.circuits.decompose import decompose
from feynbench.circuits.errors import InputError, InputWarning, unknown_name
from feynbench.circuits.files import circuit_paths, read_circuit, read_circuits
from feynbench.circuits.formats.grcs import parse_grcs, write_grcs
from feynbench.circuits.formats.qasm.reader import parse_qasm
from feynbench.circuits.formats.qasm.writer import write_qasm
from feynbench.circuits.gates import GATES, Gate, gate_matrix
from feynbench.circuits.inversion import inverse
from feynbench.circuits.matrix_gates import matrix_gate, params_from_angles

__all__ = [
    "GATES",
    "Circuit",
    "Gate",
    "InputError",
    "InputWarning",
    "check_bits",
    "circuit_paths",
    "decompose",
    "gate_matrix",
    "inverse",
    "matrix_gate",
    "params_from_angles",
    "parse_grcs",
    "parse_qasm",
    "read_circuit",
    "read_circuits",
    "unknown_name",
    "write_grcs",
    "write_qasm",
]
