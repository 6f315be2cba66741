"""What the reductions need to know of a gate: which strings it connects."""

from functools import lru_cache
from typing import NamedTuple

from feynbench.circuits import GATES, Circuit, Gate, gate_matrix


def flipped_qubits(gate: Gate) -> list[int]:
    """The qubits whose Z does not commute with the gate: none for CZ, the target for CX.

    >>> flipped_qubits(Gate("ccx", (4, 2, 7)))
    [7]
    """
    return [gate.qubits[position] for position in _flipped_positions(gate.name, tuple(gate.params))]


@lru_cache(maxsize=1024)
def _flipped_positions(name: str, params: tuple[float, ...]) -> list[int]:
    kind, flips = GATES[name], 0
    for row, entries in enumerate(kind.matrix(*params)):
        for column, entry in enumerate(entries):
            flips |= row ^ column if entry else 0
    return [
        position
        for position in range(kind.num_qubits)
        if flips >> (kind.num_qubits - 1 - position) & 1
    ]


def is_branching(gate: Gate) -> bool:
    """Whether the gate turns some basis state into a superposition.

    >>> is_branching(Gate("ch", (0, 1))), is_branching(Gate("iswap", (0, 1)))
    (True, False)
    """
    return _is_branching(gate.name, tuple(gate.params))


@lru_cache(maxsize=1024)
def _is_branching(name: str, params: tuple[float, ...]) -> bool:
    return any(sum(map(bool, row)) > 1 for row in GATES[name].matrix(*params))


def derived_circuit(num_qubits: int, gates: tuple[Gate, ...]) -> Circuit:
    """A circuit of gates that come from a checked one. A second check can outlast the answer."""
    circuit = Circuit(num_qubits)
    object.__setattr__(circuit, "gates", gates)
    return circuit


class Sector(NamedTuple):
    """The gate maps the span of `columns` onto that of `rows`, by the unitary `entries`."""

    rows: list[int]
    columns: list[int]
    entries: list[list[complex]]


def sectors(gate: Gate) -> dict[int, Sector]:
    """The smallest sector that holds each setting of the gate's qubits. Bit i is qubit i.

    >>> [sectors(Gate("ch", (0, 1)))[setting].rows for setting in (0b00, 0b01)]
    [[0], [1, 3]]
    """
    matrix = gate_matrix(gate)
    settings = [0]
    for qubit in gate.qubits:
        settings = [setting | bit << qubit for setting in settings for bit in (0, 1)]
    indices = range(len(matrix))
    found: dict[int, Sector] = {}
    for first in indices:
        columns: list[int] = []
        reached = [first]
        while reached != columns:
            columns = reached
            rows = [row for row in indices if any(matrix[row][column] for column in columns)]
            reached = [column for column in indices if any(matrix[row][column] for row in rows)]
        found[settings[first]] = Sector(
            [settings[row] for row in rows],
            [settings[column] for column in columns],
            [[matrix[row][column] for column in columns] for row in rows],
        )
    return found
