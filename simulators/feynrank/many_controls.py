"""Finding phases under many controls among a circuit's gates, and writing them shorter.

With no qubit to spare, a phase on n qubits that are all 1 is read as about 4n² gates, which are
hard to contract. A sum over paths needs only n: it carries the product of the qubits along two
spare wires, and sums over each value once it is used, where a circuit would have to undo it.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from feynbench.circuits import Gate
from feynbench.circuits.controls import controlled_rz

SPARE_WIRES = 2
"""They come after the circuit's qubits, and hold 0 before and after."""

_FEWEST_QUBITS = 5

_Rotation = Callable[[float, tuple[int, ...], int], Sequence[Gate]]


class _Phase(NamedTuple):
    start: int
    stop: int
    angle: float
    qubits: tuple[int, ...]


def with_short_phases(gates: Sequence[Gate], num_qubits: int) -> list[Gate] | None:
    """The same product, with the engine's own gate `forget`. None if nothing is shorter."""
    gates, shorter, done = list(gates), list[Gate](), 0
    rotation = cache(controlled_rz)
    for place in [place for place, gate in enumerate(gates) if gate.name == "cp"]:
        found = (_phase_around(gates, place, step, rotation) for step in (-1, 1))
        phase = max((each for each in found if each.start >= done), key=_length, default=None)
        if phase and len(phase.qubits) >= _FEWEST_QUBITS:
            shorter += gates[done : phase.start] + _along_spare_wires(phase, num_qubits)
            done = phase.stop
    return shorter + gates[done:] if done else None


def _length(phase: _Phase) -> int:
    return phase.stop - phase.start


def _phase_around(gates: list[Gate], place: int, step: int, rotation: _Rotation) -> _Phase:
    """A phase ends in a `cp`, after a controlled rotation of each of its other qubits.

    Its inverse has them in reverse, and is found with a `step` of 1.
    """
    start, stop, angle, qubits = place, place + 1, gates[place].params[0], gates[place].qubits
    while 0 <= (beside := start - 1 if step < 0 else stop) < len(gates):
        name, on, _ = gates[beside]
        if name != "rz" or on[0] in qubits:
            break
        wanted = rotation(2 * angle, tuple(qubits), on[0])
        if step < 0 and start >= len(wanted) and gates[start - len(wanted) : start] == wanted:
            start -= len(wanted)
        elif step > 0 and gates[stop : stop + len(wanted)] == wanted[::-1]:
            stop += len(wanted)
        else:
            break
        angle, qubits = 2 * angle, (*qubits, on[0])
    return _Phase(start, stop, angle, tuple(qubits))


def _along_spare_wires(phase: _Phase, num_qubits: int) -> list[Gate]:
    product, *others, last = sorted(phase.qubits)
    gates = []
    for turn, qubit in enumerate(others):
        spare = num_qubits + turn % SPARE_WIRES
        gates.append(Gate("ccx", (product, qubit, spare)))
        if turn:
            gates.append(Gate("forget", (product,)))
        product = spare
    return [*gates, Gate("cp", (product, last), (phase.angle,)), Gate("forget", (product,))]
