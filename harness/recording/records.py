"""The jobs of a plan, and the records of their outcomes."""

import math
from dataclasses import dataclass
from typing import Any, Self

from feynbench.harness.config.model import SweepConfig
from feynbench.harness.planning.plan import Case, Run
from feynbench.harness.recording import store
from feynbench.harness.workers.job import Job, Outcome, Status
from feynbench.harness.workers.programs import WidthsProgram, short_name
from feynbench.harness.workers.tasks import AMPLITUDE_FIELDS, WidthsTask
from feynbench.simulators import Resources

_NOT_FOR_PARAMETERS = frozenset(
    (
        *("format", "id", "circuit", "simulator", "label", "options", "threads", "repeat", "host"),
        *("setup", "status", "message", "total_s", "cpu_s", "peak_mb", "probability", "exact"),
        *("nodes", "width", "log2_cost", *AMPLITUDE_FIELDS),
    )
)


def parameter_fields(parameters: dict[str, Any]) -> dict[str, Any]:
    """A row's parameters, but for those that a user's family named like a measurement."""
    return {key: value for key, value in parameters.items() if key not in _NOT_FOR_PARAMETERS}


@dataclass(frozen=True, slots=True)
class PlannedJob:
    """One run of a case or, without a run, the estimate of its circuit's widths."""

    case: Case
    run: Run | None

    @classmethod
    def all_of(cls, case: Case) -> list[Self]:
        return [cls(case, run) for run in (*case.runs, None)]

    @property
    def id(self) -> str:
        return self.run.id if self.run else self.case.circuit.digest

    @property
    def file(self) -> str:
        return store.RUNS if self.run else store.WIDTHS

    def __str__(self) -> str:
        return (
            f"{self.run.contender.label if self.run else 'widths'}: {self.case.fields['circuit']}"
        )

    def job(self, config: SweepConfig) -> Job:
        resources = Resources(config.threads, config.limits.memory_bytes, config.limits.time_s)
        if self.run is None:
            return Job(WidthsProgram(), WidthsTask(), self.case.circuit, resources)
        return Job(self.run.contender.program, self.case.task, self.case.circuit, resources)

    def record(self, config: SweepConfig, outcome: Outcome, origin: store.Record) -> store.Record:
        """A simulator's details never replace one of the harness's own fields."""
        case = self.case.fields
        own = {"format": store.FORMAT, "id": self.id, "circuit": case["circuit"]}
        if self.run:
            own |= parameter_fields(case["parameters"])
            own |= {key: case[key] for key in ("task", "bits", "shots", "seed") if key in case}
            own |= {
                "simulator": short_name(self.run.contender.program.name),
                "options": self.run.contender.options,
                "threads": config.threads,
                "repeat": self.run.repeat,
            }
        own |= origin | {
            "status": outcome.status.value,
            "total_s": outcome.total_s,
            "cpu_s": outcome.cpu_s,
            "peak_mb": outcome.peak_mb,
            "time_limit_s": config.limits.time_s,
            "memory_limit_bytes": config.limits.memory_bytes,
            "message": outcome.message,
        }
        blanks = dict.fromkeys(AMPLITUDE_FIELDS if self.run else ())
        return dict(store.without_folders({**own, **blanks, **outcome.fields} | own))


def holds_under(record: store.Record, time_s: float, memory_bytes: int) -> bool:
    """Whether the run would have ended the same way under these limits."""
    old_time_s, old_memory_bytes = record["time_limit_s"], record["memory_limit_bytes"]
    if (old_time_s, old_memory_bytes) == (time_s, memory_bytes):
        return True
    used_s = record["total_s"] or 0
    fits_memory = math.floor((record["peak_mb"] or 0) * 1e6) <= memory_bytes
    if record["status"] == Status.TIMEOUT:
        # A simulator that gave up on a prediction may have a quicker plan with more memory.
        may_replan = used_s < old_time_s and memory_bytes > old_memory_bytes
        return time_s <= old_time_s and fits_memory and not may_replan
    if record["status"] == Status.OUT_OF_MEMORY:
        return bool(memory_bytes <= old_memory_bytes and used_s <= time_s)
    return used_s <= time_s and fits_memory
