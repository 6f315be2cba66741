"""Keeping a defined gate whole when its body is exactly the known gate of its name."""

import re
from collections.abc import Sequence
from dataclasses import replace

from feynbench.circuits.circuit import gate_fault
from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError
from feynbench.circuits.euler import ROUNDING
from feynbench.circuits.formats.qasm.modifiers import matrix_of
from feynbench.circuits.formats.qasm.operations import KNOWN, BodyCall, Operation, Params, defined
from feynbench.circuits.formats.qasm.u_gate import noted
from feynbench.circuits.formats.qasm.writer import GLOBAL_PHASE, KEPT_ONLY_AS_WRITTEN, WRITTEN_WIRES
from feynbench.circuits.gates import GATES, MATRIX_GATES, Gate
from feynbench.circuits.matrices import adjoint, diagonal, distance, product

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
    if operation.size > _LONGEST_BODY or not operation.counts.keys() <= KNOWN.keys():
        return operation
    as_written = tuple(wires) == WRITTEN_WIRES[: len(wires)]
    if as_written and (match := _MATRIX_NAME.fullmatch(operation.name)):
        return _whole_where_equal(operation, match[1])
    name = operation.name.lower()
    candidate = _CANDIDATES.get(name) if as_written or name not in KEPT_ONLY_AS_WRITTEN else None
    if (
        candidate is None
        or operation.num_params != candidate.num_params
        or operation.num_qubits != candidate.num_qubits
    ):
        return operation
    has_gap = has_doubt = False
    for params in {probe[: operation.num_params] for probe in _PROBES}:
        try:
            body = noted(operation.expand(params))
        except InputError:  # A fault in the body counts only if the file calls the gate.
            return operation
        if _difference(body.gates, candidate.expand(params), operation.num_qubits) > ROUNDING:
            return operation
        has_gap, has_doubt = has_gap or bool(body.gap), has_doubt or body.has_doubt
    if not (has_gap or has_doubt):
        return candidate

    def expand(params: Params) -> list[Gate]:
        return noted(operation.expand(params))._replace(gates=candidate.expand(params)).flat()

    return replace(
        candidate, expand=expand, is_known_gate=candidate.is_known_gate and not has_doubt
    )


def acts_alike(known: Operation, other: Operation) -> bool:
    """Whether the two have the same matrix at some angles, up to a global phase."""
    if (known.num_params, known.num_qubits) != (other.num_params, other.num_qubits):
        return False
    if known is other:
        return True
    params = _PROBES[0][: known.num_params]
    if len(params) < known.num_params or other.size > _LONGEST_BODY:
        return False
    if not {*known.counts, *other.counts} <= KNOWN.keys():
        return False
    try:
        first, second = (
            matrix_of(noted(each.expand(params)).gates, each.num_qubits) for each in (known, other)
        )
    except InputError:
        return False
    overlap = product(adjoint(first), second)
    return distance(overlap, diagonal(*[overlap[0][0]] * len(overlap))) < 1e-9


def _difference(first: Sequence[Gate], second: Sequence[Gate], num_qubits: int) -> float:
    return distance(matrix_of(first, num_qubits), matrix_of(second, num_qubits))


def _whole_where_equal(operation: Operation, name: str) -> Operation:
    """`operation`, but one matrix gate in a call whose parameters spell the matrix of its body."""
    kind = GATES[name]
    if (operation.num_qubits, operation.num_params) != kind[:2]:
        return operation

    def expand(params: Params) -> list[Gate]:
        body = noted(operation.expand(params))
        whole = [Gate(name, tuple(range(kind.num_qubits)), params)]
        is_whole = not gate_fault(whole[0], kind.num_qubits) and (
            _difference(body.gates, whole, kind.num_qubits) < 2e-12
        )
        return (body._replace(gates=whole) if is_whole else body).flat()

    return replace(operation, expand=expand, counts=operation.counts + KNOWN[name].counts)
