"""Drawing from the state that a circuit's leading Clifford gates make, with no amplitude.

Its outcomes are uniform on an affine space. The X parts of the stabilizers span the directions,
and the stabilizers that have no X part each fix a parity.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random

from feynbench.circuits import Gate
from feynbench.simulators.outcomes.pauli_rotations import pauli_rotations

_Row = tuple[int, int, int]
"""(x, z, r) is the Pauli string i^r · X^x · Z^z. Bit q stands for qubit q."""


def split_off_cliffords(gates: Sequence[Gate]) -> tuple[list[Gate], list[Gate]]:
    """The Clifford gates that no other kind of gate precedes on any wire, and the others."""
    spoilt, leading, others = set[int](), [], []
    for gate in gates:
        if spoilt.isdisjoint(gate.qubits) and all(
            rotation.quarter_turns for rotation in pauli_rotations(gate.name, tuple(gate.params))
        ):
            leading.append(gate)
        else:
            spoilt.update(gate.qubits)
            others.append(gate)
    return leading, others


def draw_stabilizer_state(
    gates: Sequence[Gate], num_qubits: int, shots: int, rng: Random
) -> Counter[int]:
    """How often each string comes up. Bit q of a string is qubit q.

    >>> sorted(draw_stabilizer_state([Gate("h", (0,)), Gate("cy", (0, 1))], 2, 20, Random(0)))
    [0, 3]
    """
    directions, point = _outcomes(_stabilizers(gates, num_qubits))
    strings = [point] * shots
    for start in range(0, len(directions), 8):
        sums = [0]
        for direction in directions[start : start + 8]:
            sums += [each ^ direction for each in sums]
        choices = zip(strings, rng.randbytes(shots), strict=True)
        strings = [string ^ sums[byte % len(sums)] for string, byte in choices]
    return Counter(strings)


def _stabilizers(gates: Sequence[Gate], num_qubits: int) -> list[_Row]:
    """All rows change at once: bit j of each number here belongs to row j."""
    x, z = [0] * num_qubits, [1 << qubit for qubit in range(num_qubits)]
    ones = twos = 0  # The binary digits of r.
    for name, qubits, params in gates:
        for _, quarter_turns, x_slots, z_slots in pauli_rotations(name, tuple(params)):
            past_z = past_x = 0
            for slot in x_slots:
                past_z ^= z[qubits[slot]]
            for slot in z_slots:
                past_x ^= x[qubits[slot]]
            turned = past_z ^ past_x
            if quarter_turns == 2:
                twos ^= turned
                continue
            # A row P that anticommutes with the axis Q becomes ±i·P·Q. Each Y of Q is i·X·Z.
            power = (quarter_turns or 0) + len(set(x_slots).intersection(z_slots))
            twos ^= turned & past_z ^ turned * (power >> 1 & 1) ^ (turned & ones) * (power & 1)
            ones ^= turned * (power & 1)
            for slot in x_slots:
                x[qubits[slot]] ^= turned
            for slot in z_slots:
                z[qubits[slot]] ^= turned
    powers = ((ones >> row & 1) + 2 * (twos >> row & 1) for row in range(num_qubits))
    return list(zip(_transposed(x), _transposed(z), powers, strict=True))


def _transposed(columns: Sequence[int]) -> list[int]:
    texts = [f"{column:0{len(columns)}b}" for column in reversed(columns)]
    return [int("".join(digits), 2) for digits in zip(*texts, strict=True)][::-1]


def _outcomes(rows: Sequence[_Row]) -> tuple[list[int], int]:
    """The directions of the affine space, and one of its points."""
    flipping: dict[int, _Row] = {}
    parities: dict[int, _Row] = {}
    for x, z, r in rows:
        while other := flipping.get(x.bit_length()) if x else parities.get(z.bit_length()):
            r += other[2] + 2 * (z & other[0]).bit_count()
            x, z = x ^ other[0], z ^ other[1]
        (flipping if x else parities)[(x or z).bit_length()] = x, z, r % 4
    point = 0
    for length, (_, z, r) in sorted(parities.items()):
        point |= ((z & point).bit_count() + r // 2) % 2 << length - 1
    return [x for x, _, _ in flipping.values()], point
