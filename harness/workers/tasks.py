"""The questions that a run can ask, and their answers as fields of a record."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from feynbench.circuits import Circuit
from feynbench.harness.workers.answers import batch_answer, costs_answer, number_answer
from feynbench.harness.workers.shots import summarise_shots
from feynbench.simulators import (
    Batch,
    Observable,
    Resources,
    Result,
    Samples,
    Simulator,
    amplitudes,
    batch_size,
    expectation,
    probability,
    sample,
)

MAX_SHOTS = 10_000_000


@dataclass(frozen=True)
class AmplitudeTask:
    """⟨bits|circuit|0…0⟩."""

    bits: str

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return tool.amplitude(circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        return number_answer(answer).to_fields()


@dataclass(frozen=True)
class AmplitudesTask:
    """The amplitudes of a pattern, in which a dot is an open qubit, or of some bit strings."""

    bits: str | tuple[str, ...]
    keeps_values: bool = False
    """Off in sweeps, whose records are of bounded size."""

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Batch:
        # Values that are kept are split into parts, sent to the harness and put together again.
        return amplitudes(tool, circuit, self.bits, resources, copies=3 * self.keeps_values)

    def fields(self, answer: Batch) -> dict[str, Any]:
        return batch_answer(answer, batch_size(self.bits), self.keeps_values).to_fields()


@dataclass(frozen=True)
class ProbabilityTask:
    """The probability of reading `bits`, where a dot is a qubit that is not measured."""

    bits: str

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return probability(tool, circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        number = number_answer(answer)
        return replace(number, probability=number.re).to_fields()


@dataclass(frozen=True)
class ExpectationTask:
    """⟨ψ|observable|ψ⟩ for ψ = circuit|0…0⟩."""

    observable: Observable

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return expectation(tool, circuit, self.observable, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        number = number_answer(answer)
        return replace(number, expectation=number.re).to_fields()


@dataclass(frozen=True)
class SampleTask:
    """`shots` outcomes of measuring all `qubits`."""

    qubits: int
    shots: int
    seed: int
    keeps_shots: bool = False
    """Off in sweeps, whose records hold a summary of bounded size."""

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Samples:
        return sample(tool, circuit, self.shots, self.seed, resources)

    def fields(self, answer: Samples) -> dict[str, Any]:
        shots = tuple(answer.shots)
        if len(shots) != self.shots:
            raise ArithmeticError(f"{len(shots)} shots came back, not {self.shots}")
        for shot in set(shots):
            if not isinstance(shot, str) or len(shot) != self.qubits or shot.strip("01"):
                raise ArithmeticError(f"the shot {shot!r} is not a string of {self.qubits} bits")
        stated = answer.details
        costs = costs_answer(
            stated.get("plan_s"), stated.get("contract_s"), stated.get("error_bound", 0.0), stated
        )
        drawn = {"shots": shots} if self.keeps_shots else summarise_shots(shots)
        return replace(costs, details={**costs.details, **drawn}).to_fields()


@dataclass(frozen=True)
class WidthsTask:
    """The widths of the circuit's variable graph."""

    def call(self, tool: Any, circuit: Circuit, resources: Resources) -> Any:
        return tool(circuit)

    def fields(self, answer: Any) -> dict[str, Any]:
        return {"widths": asdict(answer)}
