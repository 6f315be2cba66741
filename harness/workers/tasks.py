"""The programs that a server can load, and the questions that a run can ask of them."""

import cmath
import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

from feynbench.circuits import Circuit
from feynbench.simulators import Resources, Result, Simulator, load_simulator

AMPLITUDE_FIELDS = ("re", "im", "log2_abs", "phase", "plan_s", "contract_s", "error_bound")


@dataclass(frozen=True)
class SimulatorProgram:
    """A simulator with its options, as JSON with sorted keys."""

    name: str
    options_json: str = "{}"

    @classmethod
    def of(cls, name: str, options: Mapping[str, Any]) -> Self:
        return cls(name, json.dumps(options, sort_keys=True))

    def load(self) -> Simulator:
        return load_simulator(self.name, **json.loads(self.options_json))


@dataclass(frozen=True)
class AmplitudeTask:
    """⟨bits|circuit|0…0⟩."""

    bits: str

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return tool.amplitude(circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        amplitude = answer.amplitude
        if not cmath.isfinite(amplitude.mantissa):
            raise ArithmeticError(f"the amplitude is {amplitude.mantissa}, not a finite number")
        if not 0 <= answer.error_bound < math.inf:
            raise ArithmeticError(f"the error bound is {answer.error_bound}")
        value = complex(amplitude)
        values = (value.real, value.imag, amplitude.log2_abs, amplitude.phase)
        costs = (answer.plan_s, answer.contract_s, answer.error_bound)
        fields = {**answer.details, **dict(zip(AMPLITUDE_FIELDS, values + costs, strict=True))}
        return {name: _plain(value) for name, value in fields.items()}


@dataclass(frozen=True)
class WidthsProgram:
    """The estimator of a circuit's widths."""

    def load(self) -> Any:
        from feynbench.simulators.pathsum import circuit_widths

        return circuit_widths


@dataclass(frozen=True)
class WidthsTask:
    """The widths of the circuit's variable graph."""

    def call(self, tool: Any, circuit: Circuit, resources: Resources) -> Any:
        return tool(circuit)

    def fields(self, answer: Any) -> dict[str, Any]:
        return {"widths": asdict(answer)}


def _plain(value: Any) -> Any:
    """`value` as JSON can hold it. Peers return NumPy's scalars, and log2(0) for a cost."""
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)
