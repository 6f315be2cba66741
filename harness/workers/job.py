"""One piece of work, self-contained and picklable, and what came of it."""

import hashlib
import json
import sys
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

from feynbench.circuits import Circuit, Gate
from feynbench.schema.names import Status as Status
from feynbench.simulators import Resources


@dataclass(frozen=True)
class PackedCircuit:
    """A circuit in a few bytes a gate, so that a sweep can hold all of its circuits."""

    data: bytes = field(repr=False)
    digest: str
    """Equal for equal circuits, whatever file or generator they came from."""

    @classmethod
    def pack(cls, circuit: Circuit) -> Self:
        content = [circuit.num_qubits, circuit.gates, float(circuit.global_phase)]
        text = json.dumps(content, check_circular=False).encode()
        return cls(zlib.compress(text, 1), hashlib.sha256(text).hexdigest()[:20])

    def unpack(self) -> Circuit:
        """Gate by gate: a whole parsed document would add to the peak memory of every run."""
        text, decode = zlib.decompress(self.data).decode(), json.JSONDecoder().raw_decode
        num_qubits, at = decode(text, 1)
        at += len(", [")
        gates: list[Gate] = []
        while text[at] != "]":
            (name, qubits, params), at = decode(text, at + len(", ") * bool(gates))
            gates.append(Gate(sys.intern(name), tuple(qubits), tuple(params)))
        return Circuit(num_qubits, tuple(gates), decode(text, at + len("], "))[0])


class Program(Protocol):
    """What a server loads once. Equal programs share a server, so a program is hashable."""

    def load(self) -> Any:
        """The tool that tasks call. Its `warm_up` and `prime` methods are optional."""
        ...


class Task(Protocol):
    """Something to compute about a circuit."""

    def call(self, tool: Any, circuit: Circuit, resources: Resources) -> Any:
        """The answer. This call, and nothing else, is on the clock."""
        ...

    def fields(self, answer: Any) -> dict[str, Any]:
        """The answer as fields of a record."""
        ...


@dataclass(frozen=True)
class Job:
    """All that a machine needs for one run. `resources` holds the limits."""

    program: Program
    task: Task
    circuit: PackedCircuit
    resources: Resources
    reports_progress: bool = False
    """Off in sweeps, where reporting would be on the clock."""


@dataclass(frozen=True)
class Outcome:
    """How a job ended and what it took. `fields` is empty unless the status is ok."""

    status: Status
    fields: Mapping[str, Any] = field(default_factory=dict)
    total_s: float | None = None
    cpu_s: float | None = None
    peak_mb: float | None = None
    message: str | None = None


@dataclass(frozen=True)
class ClockStarted:
    """The child's first message: the monotonic clock, and the processor time used so far."""

    at_s: float
    cpu_s: float


@dataclass(frozen=True)
class TreeEnded:
    """The server's message once no process of a run is left."""

    exit_code: int
    child_cpu_s: float
    orphans_cpu_s: float
    largest_process_bytes: int
    at_s: float
    """On the monotonic clock."""
    saw_stop: bool
    """Whether the harness, the server or the run was stopped meanwhile, which voids the run."""
