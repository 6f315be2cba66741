"""Circuits, their gates, and the file formats that hold them."""

from feynbench.circuits.circuit import Circuit, check_bits
from feynbench.circuits.decompose import decompose
from feynbench.circuits.errors import InputError, InputWarning, unknown_name
from feynbench.circuits.files import circuit_paths, read_circuit, read_circuits
from feynbench.circuits.formats.grcs import parse_grcs, write_grcs
from feynbench.circuits.formats.qasm.reader import UGate, parse_qasm
from feynbench.circuits.formats.qasm.writer import write_qasm
from feynbench.circuits.formats.qc import parse_qc
from feynbench.circuits.formats.real import parse_real
from feynbench.circuits.gates import GATES, Gate, gate_matrix
from feynbench.circuits.inversion import inverse
from feynbench.circuits.loading import CircuitSource, is_circuit, load
from feynbench.circuits.matrix_gates import matrix_gate, params_from_angles
from feynbench.circuits.parameter_text import parse_parameter

__all__ = [
    "GATES",
    "Circuit",
    "CircuitSource",
    "Gate",
    "InputError",
    "InputWarning",
    "UGate",
    "check_bits",
    "circuit_paths",
    "decompose",
    "gate_matrix",
    "inverse",
    "is_circuit",
    "load",
    "matrix_gate",
    "params_from_angles",
    "parse_grcs",
    "parse_parameter",
    "parse_qasm",
    "parse_qc",
    "parse_real",
    "read_circuit",
    "read_circuits",
    "unknown_name",
    "write_grcs",
    "write_qasm",
]
