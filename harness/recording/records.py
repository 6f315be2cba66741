"""The jobs of a plan, and the records of their outcomes."""

from dataclasses import dataclass
from typing import Self

from feynbench.harness.config.model import SweepConfig
from feynbench.harness.planning.cases import Case, Run
from feynbench.harness.recording import store
from feynbench.harness.side_jobs.job import SideJob
from feynbench.harness.side_jobs.widths import WidthsProgram, WidthsTask
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.programs import short_name
from feynbench.schema.record import Answer, Question, RunRecord
from feynbench.simulators import Resources


@dataclass(frozen=True, slots=True)
class PlannedJob:
    """One timed run of a case, or some work on it off the clock."""

    case: Case
    work: Run | SideJob

    @classmethod
    def all_of(cls, case: Case) -> list[Self]:
        """The case's runs, then the estimate of its widths."""
        digest = case.circuit.digest
        widths = SideJob(digest, "widths", WidthsProgram(), WidthsTask(), file=store.WIDTHS)
        runs = [cls(case, run) for run in case.runs if not run.contender.missing]
        return [*runs, cls(case, widths)]

    @property
    def id(self) -> str:
        return self.work.id

    @property
    def name(self) -> str:
        return self.work.contender.label if isinstance(self.work, Run) else self.work.name

    @property
    def file(self) -> str:
        return store.RUNS if isinstance(self.work, Run) else self.work.file

    def __str__(self) -> str:
        return f"{self.name}: {self.case.fields['circuit']}"

    def job(self, config: SweepConfig) -> Job:
        case, work = self.case, self.work
        resources = Resources(config.threads, config.limits.memory_bytes, config.limits.time_s)
        if isinstance(work, Run):
            return Job(work.contender.program, case.task, case.circuit, resources)
        return Job(work.program, work.task, work.circuit or case.circuit, resources)

    def record(
        self, config: SweepConfig, outcome: Outcome, host: str | None, setup: str | None
    ) -> RunRecord:
        case, work = self.case.fields, self.work
        about = {} if isinstance(work, Run) else work.about
        return RunRecord(
            id=self.id,
            circuit=case["circuit"],
            host=host,
            setup=setup,
            status=outcome.status,
            total_s=outcome.total_s,
            cpu_s=outcome.cpu_s,
            peak_mb=outcome.peak_mb,
            time_limit_s=config.limits.time_s,
            memory_limit_bytes=config.limits.memory_bytes,
            message=outcome.message,
            question=_question(self.case, work, config) if isinstance(work, Run) else None,
            answer=Answer.from_fields({**outcome.fields, **about}),
            parameters=case["parameters"],
        )


def _question(case: Case, run: Run, config: SweepConfig) -> Question:
    return Question(
        task=case.fields["task"],
        bits=case.fields["bits"],
        shots=case.fields.get("shots"),
        seed=case.fields.get("seed"),
        simulator=short_name(run.contender.program.name),
        options=run.contender.options,
        python=run.contender.python,
        threads=config.threads,
        repeat=run.repeat,
    )
