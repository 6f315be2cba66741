"""Collecting a circuit gate by gate, within the limits, and refusing what is not unitary."""

from collections.abc import Iterable, Mapping
from functools import reduce
from math import fsum, inf

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.controls import PHASE, most_gates, on_zeros, with_controls
from feynbench.circuits.errors import LATE_RESET, InputError, after_measurement
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import check_size
from feynbench.circuits.periods import LARGE_ANGLE, angle_sum

Controls = Mapping[int, int]
"""Each control qubit, with the value at which it lets a gate act."""


class Builder:
    def __init__(self, num_qubits: int) -> None:
        if not num_qubits:
            raise InputError("a circuit needs at least one qubit")
        check_size(num_qubits)
        self._num_qubits = num_qubits
        self._gates: list[Gate] = []
        self._phases: list[float] = []
        self._touched: set[int] = set()
        self._measured: set[int] = set()

    def add(self, gate: Gate, controls: Controls) -> None:
        """Apply `gate`, which may be a `PHASE`."""
        qubits = (*controls, *gate.qubits)
        if not self._measured.isdisjoint(qubits):
            raise InputError(after_measurement(gate.name))
        if gate.name != "id":
            self._touched.update(qubits)
        self.expect(most_gates(gate, len(controls), self._num_qubits))
        if controls:
            zeros = [qubit for qubit, value in controls.items() if not value]
            self._gates += on_zeros(with_controls(gate, list(controls), self._num_qubits), zeros)
        elif gate.name == PHASE:
            self._phases += gate.params
        else:
            self._gates.append(gate)

    def add_phase(self, angle: float, controls: Controls) -> None:
        if angle:
            self.add(Gate(PHASE, (), (angle,)), controls)

    def expect(self, num_gates: int) -> None:
        """Refuse now if this many more gates would pass the limit."""
        check_size(0, len(self._gates) + len(self._phases) + num_gates)

    def measure(self, qubits: Iterable[int]) -> None:
        self._measured.update(qubits)

    def reset(self, qubits: Iterable[int]) -> None:
        if not self._touched.isdisjoint(qubits):
            raise InputError(LATE_RESET)

    def circuit(self) -> Circuit:
        has_large_phase = any(LARGE_ANGLE < abs(phase) < inf for phase in self._phases)
        total = reduce(angle_sum, self._phases) if has_large_phase else fsum(self._phases)
        return Circuit(self._num_qubits, tuple(self._gates), total)
