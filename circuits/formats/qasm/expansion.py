"""From a file's steps to a circuit of plain gates."""

from collections.abc import Hashable, Iterable
from math import isfinite

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.conditions import TRUE, Condition
from feynbench.circuits.controls import PHASE
from feynbench.circuits.deferral import Deferral
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.interpreter import Application, Step
from feynbench.circuits.formats.qasm.measured import Branch, BranchEnd, FirstValue, Measure
from feynbench.circuits.formats.qasm.modifiers import DEFERRED, RESET, without_deferred_controls
from feynbench.circuits.formats.qasm.u_gate import DOUBT
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.periods import angle_sum


class Expansion:
    """It takes out what only stood in for a gate."""

    def __init__(self, num_qubits: int) -> None:
        self.doubtful_place = ""
        """Of the first gate whose meaning depends on that of `U`."""
        self._deferral = Deferral(num_qubits)
        self._global_phase = 0.0
        self._outer_branches: list[Condition] = []
        self._decided: dict[int, tuple[Condition, Condition]] = {}

    def of(self, steps: Iterable[Step], bits: Iterable[Hashable]) -> Circuit:
        gates, measured = self._deferral.gates, self._deferral.measured
        for step in steps:
            if not isinstance(step, Gate):
                try:
                    self._take(step)
                except InputError as error:
                    raise step.statement.blamed(error) from None
            elif measured or self._outer_branches:
                self._deferral.add(step, {})
            else:
                gates.append(step)
        return self._deferral.circuit(self._global_phase, bits)

    def _take(self, step: Application | Measure | FirstValue | Branch | BranchEnd) -> None:
        deferral = self._deferral
        match step:
            case Application():
                self._expand(step)
            case Measure(_, qubits, bits):
                for qubit, bit in zip(qubits, bits, strict=True):
                    deferral.measure(qubit, bit)
            case FirstValue(_, numbers, characters):
                deferral.holders.update(zip(numbers, characters, strict=False))
            case Branch(_, number, condition):
                self._outer_branches.append(deferral.branch)
                if condition is None:
                    outer, decided = self._decided[number]
                    deferral.branch = outer & ~decided
                else:
                    self._decided[number] = deferral.branch, deferral.on_copies(condition)
                    deferral.branch &= self._decided[number][1]
            case BranchEnd():
                deferral.branch = self._outer_branches.pop()

    def _expand(self, step: Application) -> None:
        deferral = self._deferral
        is_plain = not (deferral.measured or self._outer_branches)
        add = deferral.gates.append if is_plain else lambda gate: deferral.add(gate, {})
        for gate in step.gates():
            if gate.name in GATES:
                add(gate)
            elif gate.name == PHASE:
                if not isfinite(self._global_phase + gate.params[0]):
                    raise InputError("the global phase is not a finite number")
                if deferral.branch == TRUE:
                    self._global_phase = angle_sum(self._global_phase, gate.params[0])
            elif gate.name == RESET:
                deferral.reset(gate.qubits[0])
            elif DEFERRED in gate.name:
                base, controls = without_deferred_controls(gate)
                deferral.add(base, dict.fromkeys(controls, 1))
            elif gate.name == DOUBT:
                self.doubtful_place = self.doubtful_place or step.statement.place()
