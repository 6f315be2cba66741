"""Keeping a defined gate whole when its body is exactly the known gate of its name."""

import re
from cmath import exp
from collections.abc import Sequence
from dataclasses import replace

from feynbench.circuits.circuit import gate_fault
from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError
from feynbench.circuits.euler import ROUNDING
from feynbench.circuits.formats.qasm.operations import KNOWN, BodyCall, Operation, Params, defined
from feynbench.circuits.formats.qasm.writer import GLOBAL_PHASE, KEPT_ONLY_AS_WRITTEN, WRITTEN_WIRES
from feynbench.circuits.gates import GATES, MATRIX_GATES, Gate, gate_matrix
from feynbench.circuits.matrices import Matrix, distance

_CANDIDATES = {name: known for name, known in KNOWN.items() if name not in MATRIX_GATES} | {
    GLOBAL_PHASE: defined(
        GLOBAL_PHASE, 1, 1, [BodyCall(KNOWN[PHASE], [lambda params: params[0]], ())]
    )
}
# Unrelated to π and to each other, of both signs, and beyond a whole turn.
_PROBES = ((0.371, 1.913, -2.459, 0.797), (-7.319, -0.613, 6.883, -6.521), (6.737, 7.1, 0.29, 7.43))
_MATRIX_NAME = re.compile(r"(unitary[12])_\d+")
_LONGEST_BODY = 1000


def recognised(operation: Operation, wires: Sequence[str]) -> Operation:
    """The known gate of this name if it has the same matrix, phase included; else `operation`."""
    as_written = tuple(wires) == WRITTEN_WIRES[: len(wires)]
    if as_written and (match := _MATRIX_NAME.fullmatch(operation.name)):
        return _whole_where_equal(operation, match[1])
    name = operation.name.lower()
    candidate = _CANDIDATES.get(name) if as_written or name not in KEPT_ONLY_AS_WRITTEN else None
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
        if distance(actual, expected) > ROUNDING:
            return operation
    return candidate


def _whole_where_equal(operation: Operation, name: str) -> Operation:
    """`operation`, but one matrix gate in a call whose parameters spell the matrix of its body."""
    kind = GATES[name]
    if (operation.num_qubits, operation.num_params) != kind[:2] or operation.size > _LONGEST_BODY:
        return operation

    def expand(params: Params) -> list[Gate]:
        body = operation.expand(params)
        whole = [Gate(name, tuple(range(kind.num_qubits)), params)]
        is_whole = not gate_fault(whole[0], kind.num_qubits) and (
            distance(*(_product(gates, kind.num_qubits) for gates in (body, whole))) < 2e-12
        )
        return whole if is_whole else body

    return replace(operation, expand=expand, counts=operation.counts + KNOWN[name].counts)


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
