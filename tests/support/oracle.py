"""Reference answers from Qiskit's gates and state vector, which share no code with ours."""

from functools import cache
from math import pi

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector

from feynbench.generators import generate


def _fsim(theta, phi):
    c, s = np.cos(theta), -1j * np.sin(theta)
    rows = [[1, 0, 0, 0], [0, c, s, 0], [0, s, c, 0], [0, 0, 0, np.exp(-1j * phi)]]
    return library.UnitaryGate(rows)


def _from_matrix(*params):
    size = 2 if len(params) == 8 else 4
    matrix = np.array(params).view(complex).reshape(size, size)
    return library.UnitaryGate(Operator(matrix).reverse_qargs())


_STANDARD = library.get_standard_gate_name_mapping()
_OTHERS = {
    "sw": lambda: library.RGate(pi / 2, pi / 4),
    "c3x": library.C3XGate,
    "c3sqrtx": library.C3SXGate,
    "rc3x": library.RC3XGate,
    "c4x": library.C4XGate,
    "fsim": _fsim,
    "unitary1": _from_matrix,
    "unitary2": _from_matrix,
}


def to_qiskit(circuit):
    result = QuantumCircuit(circuit.num_qubits, global_phase=circuit.global_phase)
    for name, qubits, params in circuit.gates:
        result.append((_OTHERS.get(name) or _STANDARD[name].base_class)(*params), qubits)
    return result


def unitary(circuit):
    """The circuit's matrix, with qubit 0 as the most significant bit."""
    return Operator(to_qiskit(circuit)).reverse_qargs().data


def state_vector(circuit):
    """The final state, indexed by `int(bits, 2)`."""
    return np.asarray(Statevector(to_qiskit(circuit)).reverse_qargs().data)


def exact_amplitude(circuit, bits):
    return complex(state_vector(circuit)[int(bits, 2)])


@cache
def likeliest_outcomes_of_the_papers_families():
    """A circuit of each family, with its most likely bits and their amplitude."""
    circuits = [
        generate("grcs", gate="cz", grid="3x4", depth=12),
        generate("grcs", gate="iswap", grid="3x4", depth=12),
        generate("linear_network", n=12, k=5),
        generate("lrw_iqp", n=12, k=5),
    ]
    found = []
    for circuit in circuits:
        state = state_vector(circuit)
        index = abs(state).argmax()
        found.append((circuit, f"{index:012b}", state[index]))
    return found
