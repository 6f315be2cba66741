"""Cutting a circuit into blocks of gates that each flip only a few qubits.

Two gates commute if neither flips a qubit of the other. So the gates that flip some qubit form a
partial order, and a diagonal gate is needed only once one of its qubits flips. A block is all that
this order allows on a chosen set of qubits. Blocks are taken off the end of the circuit, so that
the small one that is left over comes first, where batches are cheap.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from feynbench.circuits import Gate
from feynbench.simulators.outcomes.gate_algebra import flipped_qubits, is_branching

_TOO_MANY = -1


class Stage(NamedTuple):
    """The next gates for every shot. Gates are named by their positions in the circuit."""

    gates: list[int]
    """All that join the prefix, the permutations and the diagonal gates among them."""
    open_qubits: list[int]
    """Those that the block flips. The first stage has no block."""
    permutations: list[int]
    """These follow the block, in this order. Each maps a basis state to one basis state."""


class _Flip(NamedTuple):
    position: int
    qubits: int
    """Bit q says that the gate flips qubit q."""
    is_branching: bool
    before: list[int]
    """The positions of the flips that must come later."""
    diagonals: list[int]
    """The diagonal gates that must come first."""


def stages(gates: Sequence[Gate], most_open: int) -> list[Stage]:
    """All gates but some diagonal ones that no flip follows, which change no probability.

    >>> ladder = [Gate("h", (0,)), Gate("cx", (0, 1)), Gate("h", (1,)), Gate("cx", (1, 2))]
    >>> [(stage.open_qubits, stage.permutations) for stage in stages(ladder, 2)]
    [([], []), ([0, 1], [3])]
    """
    left, found = _flips(gates), []
    while True:
        needs = _needs(left, most_open)
        wanted = [needs[flip.position] for flip in reversed(left) if flip.is_branching]
        opened = _best_qubits(wanted, most_open)
        taken = [flip for flip in left if not needs[flip.position] & ~opened]
        left = [flip for flip in left if needs[flip.position] & ~opened]
        stage = Stage(
            [position for flip in taken for position in (*flip.diagonals, flip.position)],
            [qubit for qubit in range(opened.bit_length()) if opened >> qubit & 1],
            [flip.position for flip in taken if not needs[flip.position]],
        )
        found.append(stage)
        if not opened:
            return found[::-1]


def _flips(gates: Sequence[Gate]) -> list[_Flip]:
    flips: list[_Flip] = []
    last_flip: dict[int, _Flip] = {}
    # For each qubit, what its next flip must follow, because of the gates that read it.
    flips_due: dict[int, list[_Flip]] = defaultdict(list)
    diagonals_due: dict[int, list[int]] = defaultdict(list)
    for position, gate in enumerate(gates):
        earlier = [last_flip[qubit] for qubit in gate.qubits if qubit in last_flip]
        flipped = flipped_qubits(gate)
        if not flipped:
            for qubit in gate.qubits:
                flips_due[qubit] += earlier
                diagonals_due[qubit].append(position)
            continue
        flip = _Flip(position, sum(1 << qubit for qubit in flipped), is_branching(gate), [], [])
        for qubit in gate.qubits:
            if qubit in flipped:
                last_flip[qubit] = flip
                earlier += flips_due.pop(qubit, ())
                flip.diagonals.extend(diagonals_due.pop(qubit, ()))
            else:
                flips_due[qubit].append(flip)
        for other in earlier:
            if position not in other.before[-1:]:
                other.before.append(position)
        flips.append(flip)
    return flips


def _needs(left: Sequence[_Flip], most_open: int) -> dict[int, int]:
    """For each flip, the qubits that the last block must open to hold it, or `_TOO_MANY`.

    A permutation needs none if only permutations follow it.
    """
    needs: dict[int, int] = {}
    for position, qubits, branches, before, _ in reversed(left):
        need = 0
        for later in before:
            need |= needs.get(later, 0)
        if need or branches:
            need |= qubits
        needs[position] = need if need.bit_count() <= most_open else _TOO_MANY
    return needs


def _best_qubits(needs: list[int], most_open: int) -> int:
    """Start with the first need, then add what lets in the most gates for each qubit added."""
    if not needs:
        return 0
    opened = needs[0]
    while room := most_open - opened.bit_count():
        gains: dict[int, float] = {}
        closed, in_reach = ~opened, []
        for need in needs:
            missing = need & closed
            if missing > 0 and (size := missing.bit_count()) <= room:
                # A gate next to the open qubits is likelier to lead to others.
                gains[missing] = gains.get(missing, 0) + (0.25 if missing == need else 1) / size
                in_reach.append(need)
        if not gains:
            break
        opened |= max(gains, key=gains.__getitem__)
        needs = in_reach
    return opened
