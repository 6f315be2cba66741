"""The questions that a run can ask, and their answers as fields of a record."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from feynbench.circuits import Circuit
from feynbench.harness.workers.shots import summarise_shots
from feynbench.simulators import Resources, Result, Samples, Simulator, probability, sample

AMPLITUDE_FIELDS = ("re", "im", "log2_abs", "phase", "plan_s", "contract_s", "error_bound")
MAX_SHOTS = 10_000_000


@dataclass(frozen=True)
class AmplitudeTask:
    """⟨bits|circuit|0…0⟩."""

    bits: str

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return tool.amplitude(circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        return _result_fields(answer)


@dataclass(frozen=True)
class ProbabilityTask:
    """The probability of reading `bits`, where a dot is a qubit that is not measured."""

    bits: str

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return probability(tool, circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        fields = _result_fields(answer)
        return fields | {"probability": fields["re"]}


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
        own = {"shots": shots} if self.keeps_shots else summarise_shots(shots)
        stated = (answer.details.get(name) for name in ("plan_s", "contract_s"))
        costs = _costs(*stated, error_bound=answer.details.get("error_bound", 0.0))
        blanks = dict.fromkeys(AMPLITUDE_FIELDS)
        return _plain_details(answer.details) | blanks | costs | own


@dataclass(frozen=True)
class WidthsTask:
    """The widths of the circuit's variable graph."""

    def call(self, tool: Any, circuit: Circuit, resources: Resources) -> Any:
        return tool(circuit)

    def fields(self, answer: Any) -> dict[str, Any]:
        return {"widths": asdict(answer)}


def _result_fields(answer: Result) -> dict[str, Any]:
    amplitude = answer.amplitude
    if not cmath.isfinite(amplitude.mantissa):
        raise ArithmeticError(f"the answer is {amplitude.mantissa}, not a finite number")
    value = complex(amplitude)
    own = {
        "re": value.real,
        "im": value.imag,
        "log2_abs": amplitude.log2_abs,
        "phase": amplitude.phase,
    }
    costs = _costs(answer.plan_s, answer.contract_s, error_bound=answer.error_bound)
    return _plain_details({**answer.details, **own}) | costs


def _costs(*times_s: Any, error_bound: Any) -> dict[str, Any]:
    if not 0 <= error_bound < math.inf:
        raise ArithmeticError(f"the error bound is {error_bound}")
    plan_s, contract_s = (None if each is None else _plain(float(each)) for each in times_s)
    return {"plan_s": plan_s, "contract_s": contract_s, "error_bound": float(error_bound)}


def _plain_details(details: Mapping[str, Any]) -> dict[str, Any]:
    return {str(name): _plain(value) for name, value in details.items()}


def _plain(value: Any) -> Any:
    """`value` as JSON can hold it. Peers return NumPy's types, and log2(0) for a cost."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)
