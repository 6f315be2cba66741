"""What a way of comparing answers must do, and the parts that all ways share."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, Protocol

from feynbench.harness.checks.accuracy import Line
from feynbench.harness.ids import short_hash
from feynbench.harness.side_jobs.job import SideJob
from feynbench.harness.workers.job import Program, Task
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.schema.names import Status


class Check(StrEnum):
    """The kinds of work off the clock: the field `check` of its record."""

    REFEREE = "referee"
    NUDGED = "nudged"
    CROSS_ENTROPY = "cross_entropy"


class SweepSimulator(Protocol):
    """What a check reads of a config's `Contender`."""

    @property
    def label(self) -> str: ...
    @property
    def options(self) -> Mapping[str, Any]: ...
    @property
    def program(self) -> SimulatorProgram: ...
    @property
    def definition(self) -> str: ...
    @property
    def missing(self) -> str | None: ...


class CheckedCase(Protocol):
    """What a check reads of a plan's `Case`."""

    @property
    def task(self) -> Task: ...
    @property
    def fields(self) -> Line: ...
    @property
    def question_id(self) -> str: ...
    @property
    def contenders(self) -> Sequence[SweepSimulator]: ...


class Comparison(Protocol):
    """`runs` are the records of one case, and `side` those of its checks off the clock."""

    def judge(
        self, runs: Sequence[Line], case: Line, side: Sequence[Line]
    ) -> tuple[list[dict[str, Any]], bool]:
        """For each finished run its `verdict` and other columns, and whether the truth is zero."""
        ...

    def has_conflict(self, answered: Sequence[Line], case: Line) -> bool:
        """Whether the answers alone show that one of them is wrong."""
        ...

    def side_jobs(
        self, case: CheckedCase, runs: Sequence[Line], side: Sequence[Line]
    ) -> Iterator[SideJob]:
        """The jobs that can improve the verdicts."""
        ...


def finished(records: Sequence[Line], check: Check | None = None) -> list[Line]:
    """The records that hold an answer, of all kinds or of one."""
    return [r for r in records if r["status"] == Status.OK and (not check or r["check"] == check)]


def labelled(answered: Sequence[Line]) -> Iterator[tuple[str, Line]]:
    """Each run with its label. Two labels of one setting share a record, which counts once."""
    labels: dict[str, str] = {}
    for run in answered:
        yield labels.setdefault(run.get("id", run["label"]), run["label"]), run


def check_job(
    case: CheckedCase, check: Check, witness: str, program: Program, task: Task, **more: Any
) -> SideJob:
    about = {"check": check.value, "witness": witness, **more}
    job_id = short_hash(" ".join(map(str, (case.question_id, *about.values()))))
    return SideJob(job_id, f"check by {witness}", program, task, about)
