"""A case's jobs, and the records of their outcomes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from feynbench.harness import store
from feynbench.harness.config.model import Limits, SweepConfig
from feynbench.harness.plan import Case
from feynbench.harness.workers import programs, tasks
from feynbench.harness.workers.job import Job, Outcome, Status
from feynbench.simulators import Resources


@dataclass(frozen=True)
class Step:
    """A job, the file for its record, and the fields of the record that are known beforehand."""

    job: Job
    file: str
    header: dict[str, Any]
    description: str

    def record(self, outcome: Outcome) -> store.Record:
        """A simulator's details never replace one of the harness's own fields."""
        limits = self.job.resources
        own = self.header | {
            "status": outcome.status.value,
            "total_s": outcome.total_s,
            "cpu_s": outcome.cpu_s,
            "peak_mb": outcome.peak_mb,
            "time_limit_s": limits.time_s,
            "memory_limit_bytes": limits.memory_bytes,
            "message": outcome.message,
        }
        blanks = dict.fromkeys(tasks.AMPLITUDE_FIELDS if self.file == store.RUNS else ())
        fields = {"format": store.FORMAT, **own, **blanks, **outcome.fields} | own
        return dict(store.without_folders(fields))


def case_steps(case: Case, config: SweepConfig) -> Iterator[Step]:
    """The case's runs, then its widths."""
    resources = Resources(config.threads, config.limits.memory_bytes, config.limits.time_s)
    name, bits = case.fields["circuit"], case.fields["bits"]
    for run in case.runs:
        program = programs.SimulatorProgram.of(run.column.name, run.column.options)
        header = {
            "id": run.id,
            "circuit": name,
            **case.fields["parameters"],
            "bits": bits,
            "simulator": run.column.name,
            "options": run.column.options,
            "threads": config.threads,
            "repeat": run.repeat,
        }
        job = Job(program, tasks.AmplitudeTask(bits), case.circuit, resources)
        yield Step(job, store.RUNS, header, f"{run.column.label}: {name}")
    job = Job(programs.WidthsProgram(), tasks.WidthsTask(), case.circuit, resources)
    yield Step(job, store.WIDTHS, {"id": case.circuit.digest, "circuit": name}, f"widths: {name}")


def holds_under(record: store.Record, limits: Limits) -> bool:
    """Whether the run would have ended the same way under `limits`."""
    if record["status"] == Status.TIMEOUT and record["time_limit_s"] >= limits.time_s:
        return True
    if record["status"] == Status.OUT_OF_MEMORY:
        return bool(record["memory_limit_bytes"] >= limits.memory_bytes)
    return (
        record["status"] != Status.TIMEOUT
        and (record["total_s"] or 0) <= limits.time_s
        and math.floor((record["peak_mb"] or 0) * 1e6) <= limits.memory_bytes
    )
