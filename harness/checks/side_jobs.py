"""The work off the clock that a case's answers call for."""

from collections.abc import Iterator, Sequence
from typing import Any

from feynbench.harness.checks.cases import (
    Check,
    Line,
    compare_summaries,
    cross_entropies,
    dispute_of,
    finished,
    shots_digest,
)
from feynbench.harness.checks.nudges import NudgedTask
from feynbench.harness.checks.referee import Referee, is_cheap
from feynbench.harness.checks.votes import Relation
from feynbench.harness.planning.cases import Case, short_hash
from feynbench.harness.recording.side_jobs import SideJob
from feynbench.harness.workers.job import Program, Task
from feynbench.harness.workers.programs import SimulatorProgram, short_name
from feynbench.harness.workers.shots import shots_from_hex
from feynbench.harness.workers.tasks import AmplitudesTask
from feynbench.schema.names import TaskName, Verdict

_REFEREE = "state vector"
_ENGINE = SimulatorProgram("feynrank")
"""It takes any gate at any width, and is always installed."""
_WITNESSES_TO_REFUTE = 2


def side_jobs(case: Case, runs: Sequence[Line], side: Sequence[Line]) -> Iterator[SideJob]:
    """The jobs that can improve the verdicts on `runs`, given those done so far, in `side`."""
    answered = finished(runs)
    if case.fields["task"] == TaskName.SAMPLE:
        verdicts = compare_summaries(answered, case.fields)
        for run, verdict in zip(answered, verdicts, strict=True):
            if verdict != Verdict.AGREE or Verdict.DISAGREE in verdicts:
                yield from _weighings(case, run, side)
        return
    dispute = dispute_of(answered, case.fields, side)
    if dispute.has_conflict() and _has_referee(case):
        yield _job(case, Check.REFEREE, _REFEREE, Referee(), case.task)
    if dispute.may_be_noise():
        for seed in (0, 1):
            task = NudgedTask(case.task, seed)
            yield _job(case, Check.NUDGED, _ENGINE.name, _ENGINE, task, nudge_seed=seed)


def _weighings(case: Case, run: Line, side: Sequence[Line]) -> Iterator[SideJob]:
    """One witness at a time. A refutation asks for a second, since the first may be wrong."""
    digest, found = shots_digest(run), cross_entropies(run, case.fields, side)
    if not digest or len(found) >= _WITNESSES_TO_REFUTE:
        return
    if any(each.relation is not Relation.CONFLICTS for each in found):
        return
    task = AmplitudesTask(shots_from_hex(run["kept_shots"], case.fields["qubits"]))
    done = {record["id"] for record in side}
    for name, program in _witnesses(case).items():
        job = _job(case, Check.CROSS_ENTROPY, name, program, task, of_shots=digest)
        if name != run["simulator"]:
            yield job  # One that is done is yielded too, in case its failure is to be retried.
            if job.id not in done:
                return


def _witnesses(case: Case) -> dict[str, Program]:
    """The simulators that may weigh shots, the likeliest to be right and quick first."""
    witnesses: dict[str, Program] = {_REFEREE: Referee()} if _has_referee(case) else {}
    witnesses[_ENGINE.name] = _ENGINE
    for contender in (run.contender for run in case.runs):
        if not contender.missing:
            witnesses.setdefault(short_name(contender.program.name), contender.program)
    witnesses.setdefault("feynmandd", SimulatorProgram("feynmandd"))
    return witnesses


def _has_referee(case: Case) -> bool:
    return is_cheap(case.fields["qubits"], case.fields["gates"])


def _job(
    case: Case, check: Check, witness: str, program: Program, task: Task, **more: Any
) -> SideJob:
    about = {"check": check.value, "witness": witness, **more}
    job_id = short_hash(" ".join(map(str, (case.question_id, *about.values()))))
    return SideJob(job_id, f"check by {witness}", program, task, about)
