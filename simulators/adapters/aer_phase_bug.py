"""The way round qiskit-aer#2245: its state vector applies diag(±i, 1) as diag(1, ±i).

From 15 qubits on, Aer's gate fusion makes that matrix out of gates such as X·S·X. Switching fusion
off would slow Aer down several times, and still leave the matrix wrong when it is given directly.
"""

from cmath import phase, rect
from collections.abc import Sequence

from feynbench.circuits import Circuit, Gate, gate_matrix

_Matrix = tuple[complex, complex, complex, complex]

# Aer compares exactly, after rounding in its own order.
_NEAR = 1e-12
# A longer run is merged unexamined, which is only what Aer's fusion would do.
_LONGEST_RUN_EXAMINED = 8


def without_faulty_phases(circuit: Circuit) -> tuple[list[Gate], float, int]:
    """The gates and global phase of an equal circuit, and how many runs were merged for it.

    A run of one-qubit gates of which any stretch is diag(±i, 1) becomes one matrix, with the phase
    of its first entry moved into the global phase. All other gates stay as they are.
    """
    runs: list[list[int]] = []
    open_runs: dict[int, list[int]] = {}
    for position, gate in enumerate(circuit.gates):
        if len(gate.qubits) == 1:
            open_runs.setdefault(gate.qubits[0], []).append(position)
        else:
            runs += [open_runs.pop(qubit) for qubit in gate.qubits if qubit in open_runs]
    gates: list[Gate | None] = list(circuit.gates)
    global_phase, merged = circuit.global_phase, 0
    for run in (*runs, *open_runs.values()):
        matrices = [_entries(circuit.gates[position]) for position in run]
        if len(run) <= _LONGEST_RUN_EXAMINED and not _has_faulty_stretch(matrices):
            continue
        product = matrices[0]
        for matrix in matrices[1:]:
            product = _times(matrix, product)
        angle = phase(product[0])
        entries = [entry * rect(1, -angle) for entry in product]
        params = tuple(part for entry in entries for part in (entry.real, entry.imag))
        for position in run:
            gates[position] = None
        gates[run[0]] = Gate("unitary1", circuit.gates[run[0]].qubits, params)
        global_phase, merged = global_phase + angle, merged + 1
    return [gate for gate in gates if gate], global_phase, merged


def _has_faulty_stretch(matrices: Sequence[_Matrix]) -> bool:
    ending_here: list[_Matrix] = []
    for matrix in matrices:
        ending_here = [matrix, *(_times(matrix, earlier) for earlier in ending_here)]
        if any(abs(d - 1) < _NEAR and abs(a.real) < _NEAR for a, _, _, d in ending_here):
            return True
    return False


def _entries(gate: Gate) -> _Matrix:
    (a, b), (c, d) = gate_matrix(gate)
    return a, b, c, d


def _times(left: _Matrix, right: _Matrix) -> _Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
