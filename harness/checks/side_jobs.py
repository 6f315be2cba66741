"""The work off the clock that a case's answers call for."""

from collections.abc import Iterator, Sequence
from typing import Any

from feynbench.harness.checks.accuracy import Line
from feynbench.harness.checks.cases import (
    Check,
    compare_summaries,
    cross_entropies,
    dispute_of,
    finished,
    shots_digest,
)
from feynbench.harness.checks.nudges import NudgedTask
from feynbench.harness.checks.referee import Referee
from feynbench.harness.checks.votes import Relation
from feynbench.harness.checks.witnesses import ENGINE, REFEREE, has_referee, witnesses
from feynbench.harness.planning.cases import Case, short_hash
from feynbench.harness.recording.side_jobs import SideJob
from feynbench.harness.workers.job import Program, Task
from feynbench.harness.workers.shots import shots_from_hex
from feynbench.harness.workers.tasks import AmplitudesTask
from feynbench.schema.names import TaskName, Verdict

_WITNESSES_TO_REFUTE = 2


def side_jobs(case: Case, runs: Sequence[Line], side: Sequence[Line]) -> Iterator[SideJob]:
    """The jobs that can improve the verdicts on `runs`, given those done so far, in `side`."""
    answered = finished(runs)
    if case.fields["task"] == TaskName.SAMPLE:
        verdicts = compare_summaries(answered, case.fields)
        for run, verdict in zip(answered, verdicts, strict=True):
            if verdict != Verdict.AGREE or Verdict.DISAGREE in verdicts:
                yield from _weighings(case, run, runs, side)
        return
    dispute = dispute_of(answered, case.fields, side)
    if dispute.needs_referee() and has_referee(case):
        yield _job(case, Check.REFEREE, REFEREE, Referee(), case.task)
    if dispute.may_be_noise():
        for seed in (0, 1):
            task = NudgedTask(case.task, seed)
            yield _job(case, Check.NUDGED, ENGINE.name, ENGINE, task, nudge_seed=seed)


def _weighings(
    case: Case, run: Line, runs: Sequence[Line], side: Sequence[Line]
) -> Iterator[SideJob]:
    """One witness at a time. A refutation asks for a second, since the first may be wrong."""
    digest, found = shots_digest(run), cross_entropies(run, runs, case.fields, side)
    if not digest or len(found) >= _WITNESSES_TO_REFUTE:
        return
    if any(each.relation is not Relation.CONFLICTS for each in found):
        return
    task = AmplitudesTask(shots_from_hex(run["kept_shots"], case.fields["qubits"]))
    done = {record["id"] for record in side}
    for name, (program, setting) in witnesses(case, runs).items():
        about = {"of_shots": digest} | ({"witness_setting": setting} if setting else {})
        job = _job(case, Check.CROSS_ENTROPY, name, program, task, **about)
        if name != run["simulator"]:
            yield job  # One that is done is yielded too, in case its failure is to be retried.
            if job.id not in done:
                return


def _job(
    case: Case, check: Check, witness: str, program: Program, task: Task, **more: Any
) -> SideJob:
    about = {"check": check.value, "witness": witness, **more}
    job_id = short_hash(" ".join(map(str, (case.question_id, *about.values()))))
    return SideJob(job_id, f"check by {witness}", program, task, about)
