"""Telling a small answer from rounding noise, by how it moves when the gates are nudged.

The noise of a zero can be 10^−17, and a true amplitude of 120 qubits is 10^−18, so size does not
tell them apart. But a zero is a sum that cancels, and gates that are slightly off spoil that. So
the question is asked twice more, with different tiny errors in the gates. A true value stays
where it is, and a zero gives two unrelated numbers.
"""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Any, NamedTuple, Self

from feynbench.circuits import Circuit, Gate
from feynbench.harness.checks.numbers import Claim, log2_distance, log2_sum
from feynbench.harness.checks.typical import branching_gates
from feynbench.harness.workers.job import Task
from feynbench.simulators import Resources
from feynbench.simulators.outcomes.gate_algebra import flipped_qubits

NUDGE = 1e-9
"""The size of each error, in radians."""
_STEADY = 1e-3
_TIME_S = 15.0


def nudged(circuit: Circuit, seed: int) -> Circuit:
    """With a tiny random rotation of each input, and after each gate at which paths add up."""
    rng, branching = Random(seed), branching_gates()

    def nudge(qubit: int) -> Gate:
        axis = rng.uniform(0, math.tau)
        return Gate("u3", (qubit,), (rng.gauss(0, NUDGE), axis, rng.gauss(0, NUDGE) - axis))

    gates = list(map(nudge, range(circuit.num_qubits)))
    for gate in circuit.gates:
        gates.append(gate)
        if gate.name in branching:
            gates += map(nudge, flipped_qubits(gate))
    return Circuit(circuit.num_qubits, tuple(gates), circuit.global_phase)


@dataclass(frozen=True)
class NudgedTask:
    """A task on the nudged circuit, which may be far harder, and is then not worth long."""

    task: Task
    seed: int

    def call(self, tool: Any, circuit: Circuit, resources: Resources) -> Any:
        time_s = min(resources.time_s or _TIME_S, _TIME_S)
        return self.task.call(tool, nudged(circuit, self.seed), replace(resources, time_s=time_s))

    def fields(self, answer: Any) -> dict[str, Any]:
        return self.task.fields(answer)


class Sensitivity(NamedTuple):
    """What the answers of two nudged circuits say of the true one."""

    log2_slope: float
    """log2 of the answer's change, divided by the size of the errors that caused it."""
    is_steady: bool
    """The change is a small part of the answer, which is therefore not zero."""

    @classmethod
    def of(cls, first: Claim, second: Claim) -> Self | None:
        """None if both are 0, or differ only by their own rounding: neither says anything."""
        size, change = max(first.log2_size, second.log2_size), log2_distance(first, second)
        error = log2_sum(first.log2_error, second.log2_error)
        is_steady = max(change, error) < size + math.log2(_STEADY)
        if size == -math.inf or (not is_steady and change <= error):
            return None
        return cls(change - math.log2(NUDGE), is_steady)
