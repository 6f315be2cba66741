"""From gates, measurements, resets and conditions to a unitary circuit on more qubits.

A measurement that is not final copies its qubit to a new one, which no gate changes again. A reset
swaps its qubit with a new one. A condition controls gates by the copies. Summed over the new
qubits, the state is the source's.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.conditions import FALSE, TRUE, Condition, all_of
from feynbench.circuits.controls import PHASE, most_gates, on_zeros, with_controls
from feynbench.circuits.errors import InputError
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import check_size
from feynbench.circuits.measurements import UNKNOWN_BIT, Measurements

Controls = Mapping[int, int]
"""Each control qubit, with the value at which it lets a gate act."""


class Deferral:
    """Collects the gates. A classical bit may have any name, and starts at 0."""

    def __init__(self, num_qubits: int) -> None:
        self.gates: list[Gate] = []
        self.branch = TRUE
        """What must hold for the next steps to happen, as a condition on the copies."""
        self.holders: dict[Hashable, int | str] = {}
        """For each bit, the qubit that holds it, or its constant value."""
        self.measured: dict[int, list[Hashable]] = defaultdict(list)
        """The qubits whose measurement is final so far, with the bits that it went to."""
        self._own_qubits = self._num_qubits = num_qubits
        self._has_measured = False
        self._cause = ""
        # The qubits of the first `_num_seen` gates. They are looked at only if a reset asks.
        self._touched: set[int] = set()
        self._num_seen = 0

    def add(self, gate: Gate, controls: Controls) -> None:
        """Apply `gate` in the present branch. Only with `controls` may it be a `PHASE`."""
        for qubit in (*controls, *gate.qubits):
            if qubit in self.measured and gate.name != "id":
                self._set_aside(qubit, f"{gate.name!r} after a measurement of qubit {qubit}")
        for case in self.branch.cases:
            self._add_controlled(gate, {**case, **controls})

    def measure(self, qubit: int, bit: Hashable) -> None:
        self._has_measured = True
        if self.branch == TRUE:
            self.holders[bit] = qubit
            self.measured[qubit].append(bit)
        elif self.branch != FALSE:
            earlier = self._when_one(bit)
            self.holders[bit] = copy = self._new_qubit("a measurement under a condition")
            self.add(Gate("cx", (qubit, copy)), {})
            for case in (~self.branch & earlier).cases:
                self._add_controlled(Gate("x", (copy,)), case)

    def reset(self, qubit: int) -> None:
        if qubit not in self._touched_so_far() or self.branch == FALSE:
            return
        aside = self._new_qubit(f"a reset of qubit {qubit}")
        if self.branch != TRUE:
            self.add(Gate("swap", (qubit, aside)), {})
            return
        self._move_bits(qubit, aside)
        self.gates += [Gate("cx", (qubit, aside)), Gate("cx", (aside, qubit))]
        self._touched_so_far().remove(qubit)

    def on_copies(self, condition: Condition) -> Condition:
        """A condition on bits as one on the qubits that hold them now."""
        cases = (
            all_of(self._when_one(bit) if one else ~self._when_one(bit) for bit, one in c.items())
            for c in condition.cases
        )
        return Condition(tuple(case for each in cases for case in each.cases))

    def circuit(self, global_phase: float, bits: Iterable[Hashable]) -> Circuit:
        """`bits` are the names of the classical bits, in their order."""
        holders = tuple(self.holders.get(bit, "0") for bit in bits)
        measurements = Measurements(holders * self._has_measured, self._own_qubits, self._cause)
        is_of_use = self._has_measured or self._cause
        return Circuit(
            self._num_qubits, tuple(self.gates), global_phase, measurements if is_of_use else None
        )

    def _when_one(self, bit: Hashable) -> Condition:
        holder = self.holders.get(bit, "0")
        if holder == UNKNOWN_BIT:
            raise InputError("this condition reads a bit whose first value is not a constant")
        if isinstance(holder, str):
            return TRUE if holder == "1" else FALSE
        if holder < self._own_qubits:
            holder = self._set_aside(holder, f"a condition on the measurement of qubit {holder}")
        return Condition.of_bit(holder)

    def _set_aside(self, qubit: int, cause: str) -> int:
        copy = self._new_qubit(cause)
        self._move_bits(qubit, copy)
        self.gates.append(Gate("cx", (qubit, copy)))
        return copy

    def _move_bits(self, qubit: int, target: int) -> None:
        for bit in self.measured.pop(qubit, ()):
            if self.holders[bit] == qubit:
                self.holders[bit] = target

    def _new_qubit(self, cause: str) -> int:
        self._cause = self._cause or cause
        self._num_qubits += 1
        check_size(self._num_qubits)
        return self._num_qubits - 1

    def _add_controlled(self, gate: Gate, controls: Controls) -> None:
        check_size(0, len(self.gates) + most_gates(gate, len(controls), self._num_qubits))
        if not controls:
            self.gates += [gate] * (gate.name != PHASE)
            return
        self._touched_so_far().update(controls, gate.qubits)  # But not a qubit that it borrows.
        zeros: Sequence[int] = [qubit for qubit, value in controls.items() if not value]
        self.gates += on_zeros(with_controls(gate, list(controls), self._num_qubits), zeros)
        self._num_seen = len(self.gates)

    def _touched_so_far(self) -> set[int]:
        for name, qubits, _ in self.gates[self._num_seen :]:
            self._touched.update(qubits if name != "id" else ())
        self._num_seen = len(self.gates)
        return self._touched
