"""The light cone of a Pauli string: the gates that do not cancel in U† P U.

Going from the last gate to the first, the operator O = U† P U is a sum of products of some Pauli
strings, its generators. At first P is the only one. For a rotation about the string Q:

- if Q commutes with every generator, it commutes with O, and the rotation cancels;
- a Clifford rotation turns each generator into another single string;
- any other rotation makes Q one more generator.

This is tighter than following wires. Commuting gates cancel in whatever order they stand, and so
does a gate whose qubits O has reached and then left again.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from feynbench.circuits import Circuit, Gate
from feynbench.simulators.outcomes.pauli_rotations import Rotation, pauli_rotations


class PauliCone(NamedTuple):
    """U† P U for the whole circuit equals sign · G† paulis G, where G is `gates`."""

    gates: list[Gate]
    paulis: dict[int, str]
    sign: int


class _Generators:
    """Pauli strings without signs. Bit j of `x[q]` says that string j has X or Y on qubit q."""

    def __init__(self, first: Iterable[tuple[int, str]]) -> None:
        self.x, self.z = defaultdict[int, int](int), defaultdict[int, int](int)
        self.count = 1
        for qubit, letter in first:
            self.x[qubit], self.z[qubit] = int(letter != "Z"), int(letter != "X")

    def conjugate(self, qubits: Sequence[int], rotations: Iterable[Rotation]) -> bool:
        """Apply a gate's rotations. False if all of them commute with every generator."""
        x, z, matters = self.x, self.z, False
        for _, quarter_turns, x_slots, z_slots in rotations:
            anticommuting = 0
            for slot in z_slots:
                anticommuting ^= x[qubits[slot]]
            for slot in x_slots:
                anticommuting ^= z[qubits[slot]]
            if not anticommuting:
                continue
            matters = True
            if quarter_turns == 2:
                continue
            multiplied = anticommuting
            if quarter_turns is None:  # A new generator: the identity, multiplied by the axis.
                multiplied = 1 << self.count
                self.count += 1
            for slot in x_slots:
                x[qubits[slot]] ^= multiplied
            for slot in z_slots:
                z[qubits[slot]] ^= multiplied
        return matters


class PauliCones:
    """The light cones of one circuit.

    >>> circuit = Circuit(3, (Gate("t", (1,)), Gate("t", (2,)), Gate("cx", (0, 1))))
    >>> PauliCones(circuit).of([(0, "X")])
    PauliCone(gates=[Gate(name='t', qubits=(1,), params=())], paulis={0: 'X', 1: 'X'}, sign=1)
    """

    def __init__(self, circuit: Circuit) -> None:
        self._backwards = circuit.gates[::-1]
        self._places_on: dict[int, list[int]] = defaultdict(list)
        for place, gate in enumerate(self._backwards):
            for qubit in gate.qubits:
                self._places_on[qubit].append(place)

    def of(self, paulis: Sequence[tuple[int, str]]) -> PauliCone:
        """Clifford gates that no kept gate follows are applied to the string, and not kept."""
        generators = _Generators(paulis)
        string, sign = dict(paulis), 1
        reached, under_kept_gates = set(string), set[int]()
        kept, last_place = [], -1
        # Only gates on the qubits that the cone has reached are visited. Each one's next waits.
        waiting: list[tuple[int, int, int]] = []
        for qubit in reached:
            self._wait_for(qubit, 0, waiting)
        while waiting:
            place, qubit, number = heappop(waiting)
            self._wait_for(qubit, number + 1, waiting)
            if place == last_place:
                continue
            gate, last_place = self._backwards[place], place
            qubits = gate.qubits
            rotations = pauli_rotations(gate.name, tuple(gate.params))[::-1]
            if not generators.conjugate(qubits, rotations):
                continue
            for new in qubits:
                if new not in reached:
                    reached.add(new)
                    self._wait_for(new, bisect_left(self._places_on[new], place + 1), waiting)
            if under_kept_gates.isdisjoint(qubits) and all(r.quarter_turns for r in rotations):
                for rotation in rotations:
                    sign *= _turn(string, qubits, rotation)
            else:
                kept.append(gate)
                under_kept_gates.update(qubits)
        return PauliCone(kept[::-1], string, sign)

    def _wait_for(self, qubit: int, number: int, waiting: list[tuple[int, int, int]]) -> None:
        """Queue the gate of this number among those on `qubit`."""
        if number < len(places := self._places_on[qubit]):
            heappush(waiting, (places[number], qubit, number))


def _turn(string: dict[int, str], qubits: Sequence[int], rotation: Rotation) -> int:
    """Replace P by R† P R, for a Clifford rotation R by θ about Q, and return the sign.

    That is P if P and Q commute, and otherwise cos θ · P − i sin θ · PQ.
    """
    pairs = [(qubits[slot], string.get(qubits[slot], "I"), q) for slot, q in rotation.axis]
    clashes = [p + q for _, p, q in pairs if p not in ("I", q)]
    if len(clashes) % 2 == 0:
        return 1
    if rotation.quarter_turns == 2:
        return -1
    for qubit, p, q in pairs:
        if p == q:
            del string[qubit]
        else:
            string[qubit] = q if p == "I" else "XYZ".replace(p, "").replace(q, "")
    # XY = iZ, YZ = iX and ZX = iY. In the other order the factor is −i.
    power_of_i = sum(1 if clash in "XYZX" else -1 for clash in clashes)
    power_of_i += -1 if rotation.quarter_turns == 1 else 1
    return 1 if power_of_i % 4 == 0 else -1
