"""Keeping a defined gate whole when its body is exactly the known gate of its name."""

from cmath import exp
from collections.abc import Sequence

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.modifiers import PHASE
from feynbench.circuits.formats.qasm.operations import KNOWN, BodyCall, Operation, defined
from feynbench.circuits.formats.qasm.writer import GLOBAL_PHASE
from feynbench.circuits.gates import Gate, Matrix, gate_matrix

_CANDIDATES = KNOWN | {
    GLOBAL_PHASE: defined(
        GLOBAL_PHASE, 1, 1, [BodyCall(KNOWN[PHASE], [lambda params: params[0]], ())]
    )
}
# Unrelated to π and to each other, of both signs, and beyond a whole turn.
_PROBES = ((0.371, 1.913, -2.459, 0.797), (-7.319, -0.613, 6.883, -6.521), (6.737, 7.1, 0.29, 7.43))
_ROUNDING = 2e-14
_LONGEST_BODY = 1000


def recognised(operation: Operation) -> Operation:
    """The known gate of this name if it has the same matrix, phase included; else `operation`."""
    candidate = _CANDIDATES.get(operation.name.lower())
    if (
        candidate is None
        or operation.size > _LONGEST_BODY
        or operation.num_params != candidate.num_params
        or operation.num_qubits != candidate.num_qubits
    ):
        return operation
    for params in {probe[: operation.num_params] for probe in _PROBES}:
        try:
            actual = _product(operation.expand(params), operation.num_qubits)
        except InputError:  # A fault in the body counts only if the file calls the gate.
            return operation
        expected = _product(candidate.expand(params), operation.num_qubits)
        for rows in zip(actual, expected, strict=True):
            if any(abs(a - b) > _ROUNDING for a, b in zip(*rows, strict=True)):
                return operation
    return candidate


def _product(gates: Sequence[Gate], num_qubits: int) -> Matrix:
    """The matrix of `gates`, with qubit q as bit q of an index. NumPy would triple the start-up."""
    size = 2**num_qubits
    rows: Matrix = [[complex(i == j) for j in range(size)] for i in range(size)]
    for gate in gates:
        matrix = [[exp(1j * gate.params[0])]] if gate.name == PHASE else gate_matrix(gate)
        offsets = [0]
        for qubit in gate.qubits:
            offsets = [offset | bit << qubit for offset in offsets for bit in (0, 1)]
        for base in (index for index in range(size) if not index & offsets[-1]):
            before = [rows[base | offset] for offset in offsets]
            for offset, weights in zip(offsets, matrix, strict=True):
                terms = [(w, row) for w, row in zip(weights, before, strict=True) if w]
                rows[base | offset] = [sum(w * row[j] for w, row in terms) for j in range(size)]
    return rows
