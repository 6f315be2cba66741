"""Collecting a circuit gate by gate, within the limits."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from math import fsum, inf

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.conditions import TRUE, Condition
from feynbench.circuits.controls import PHASE
from feynbench.circuits.deferral import Controls as Controls
from feynbench.circuits.deferral import Deferral
from feynbench.circuits.errors import InputError
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import check_size
from feynbench.circuits.periods import LARGE_ANGLE, angle_sum


class Builder:
    def __init__(self, num_qubits: int, *, only_gates: bool = False) -> None:
        """`only_gates` is for a part that will be inverted."""
        if not num_qubits:
            raise InputError("a circuit needs at least one qubit")
        check_size(num_qubits)
        self._deferral = Deferral(num_qubits)
        self._phases: list[float] = []
        self._only_gates = only_gates

    def add(self, gate: Gate, controls: Controls) -> None:
        """Apply `gate`, which may be a `PHASE`. That of one measured branch cannot be seen."""
        self.expect(1)
        if gate.name == PHASE and not controls:
            self._phases += gate.params * (self._deferral.branch == TRUE)
        else:
            self._deferral.add(gate, controls)

    def add_phase(self, angle: float, controls: Controls) -> None:
        if angle:
            self.add(Gate(PHASE, (), (angle,)), controls)

    def expect(self, num_gates: int) -> None:
        """Refuse now if this many more gates would pass the limit."""
        check_size(0, len(self._deferral.gates) + len(self._phases) + num_gates)

    def measure(self, qubit: int, bit: Hashable) -> None:
        self._check_allowed("measure")
        self._deferral.measure(qubit, bit)

    def reset(self, qubits: Iterable[int]) -> None:
        self._check_allowed("reset")
        for qubit in qubits:
            self._deferral.reset(qubit)

    def as_of_now(self, condition: Condition) -> Condition:
        """A condition on classical bits, for `only_if`. Later measurements do not change it."""
        return self._deferral.on_copies(condition)

    @contextmanager
    def only_if(self, condition: Condition) -> Iterator[None]:
        outer = self._deferral.branch
        self._deferral.branch = outer & condition
        yield
        self._deferral.branch = outer

    @contextmanager
    def unconditionally(self) -> Iterator[None]:
        outer, self._deferral.branch = self._deferral.branch, TRUE
        yield
        self._deferral.branch = outer

    def circuit(self, bits: Iterable[Hashable] = ()) -> Circuit:
        """`bits` are the classical bits, in their order."""
        has_large_phase = any(LARGE_ANGLE < abs(phase) < inf for phase in self._phases)
        total = reduce(angle_sum, self._phases) if has_large_phase else fsum(self._phases)
        return self._deferral.circuit(total, bits)

    def _check_allowed(self, name: str) -> None:
        if self._only_gates:
            raise InputError(f"{name!r} is not unitary, so it has no inverse")
