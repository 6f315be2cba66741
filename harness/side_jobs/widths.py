"""The estimate of a circuit's widths, which a sweep makes once for each circuit."""

from dataclasses import asdict, dataclass
from typing import Any

from feynbench.circuits import Circuit
from feynbench.simulators import Resources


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
