"""The cross-check of one case, from its records and those of the work done off the clock."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Any

from feynbench.harness.checks.amplitudes import Dispute
from feynbench.harness.checks.cross_entropy import FALSE_ALARM, CrossEntropy, weigh_shots
from feynbench.harness.checks.nudges import Sensitivity
from feynbench.harness.checks.numbers import Claim, log2
from feynbench.harness.checks.samples import Summary, cross_check_samples
from feynbench.harness.checks.votes import Relation
from feynbench.schema.names import Status, TaskName, Verdict

Line = Mapping[str, Any]


class Check(StrEnum):
    """The kinds of work off the clock: the field `check` of its record."""

    REFEREE = "referee"
    NUDGED = "nudged"
    CROSS_ENTROPY = "cross_entropy"


def check_case(runs: Sequence[Line], case: Line, side: Sequence[Line] = ()) -> list[dict[str, Any]]:
    """For each run the columns `verdict` and `zero`, and `refereed` or `xeb` where they apply."""
    answered = finished(runs)
    if case["task"] == TaskName.SAMPLE:
        found, zero = _check_samples(answered, case, side), False
    else:
        dispute = dispute_of(answered, case, side)
        verdicts, zero = dispute.settle()
        refereed = {"refereed": True} if dispute.referee else {}
        found = [{"verdict": verdict, **refereed} for verdict in verdicts]
    remaining, failed = iter(found), {"verdict": Verdict.UNCHECKED.value}
    return [
        (next(remaining) if r["status"] == Status.OK else failed) | {"zero": zero} for r in runs
    ]


def check_runs(
    runs: Sequence[Line], case: Line, side: Sequence[Line] = ()
) -> tuple[list[str], bool]:
    """A verdict for each run, and whether the case's true answer is zero."""
    columns = check_case(runs, case, side)
    return [each["verdict"] for each in columns], any(each["zero"] for each in columns)


def finished(records: Sequence[Line], check: Check | None = None) -> list[Line]:
    """The records that hold an answer, of all kinds or of one."""
    return [r for r in records if r["status"] == Status.OK and (not check or r["check"] == check)]


def dispute_of(answered: Sequence[Line], case: Line, side: Sequence[Line]) -> Dispute:
    """What is known of a case whose answer is a number or a batch."""
    referees = [Claim.of("", record) for record in finished(side, Check.REFEREE)]
    nudged = [Claim.of("", record, rounded=False) for record in finished(side, Check.NUDGED)]
    return Dispute(
        [Claim.of(run["label"], run) for run in answered],
        case["log2_typical"],
        case.get("gates", 0),
        case["task"] == TaskName.EXPECTATION,
        referees[0] if referees else None,
        Sensitivity.of(*nudged) if len(nudged) == 2 else None,
    )


def compare_summaries(answered: Sequence[Line], case: Line) -> list[str]:
    """The verdicts of samples that their summaries alone give."""
    summaries = [
        Summary(run["label"], (run["distinct_shots"], *run["odd_parities"]), run["error_bound"])
        for run in answered
    ]
    return cross_check_samples(summaries, case["qubits"], case["shots"])


def shots_digest(run: Line) -> str | None:
    """What names the run's kept shots. None if it kept none, or admits an error that could show."""
    shots = run.get("kept_shots")
    if not shots or run.get("amplitude_error_bound"):
        return None
    if len(shots) * run["error_bound"] > FALSE_ALARM:
        return None
    return hashlib.sha256(" ".join(shots).encode()).hexdigest()[:20]


def cross_entropies(run: Line, case: Line, side: Sequence[Line]) -> list[CrossEntropy]:
    """What each other simulator that weighed the run's shots, precisely enough, makes of them."""
    digest, qubits, found = shots_digest(run), int(case["qubits"]), []
    for record in finished(side, Check.CROSS_ENTROPY):
        is_precise = log2(record["error_bound"]) < math.log2(1e-4) - qubits / 2
        if record["of_shots"] == digest and record["witness"] != run["simulator"] and is_precise:
            sizes = map(abs, map(complex, record["batch_re"], record["batch_im"]))
            log2_probabilities = [2 * (log2(size) + record["batch_exponent"]) for size in sizes]
            found.append(weigh_shots(run["kept_shots"], log2_probabilities, qubits))
    return found


def _check_samples(
    answered: Sequence[Line], case: Line, side: Sequence[Line]
) -> list[dict[str, Any]]:
    """Shots that every witness refutes have no vote, so that only they are marked."""
    weighings = [
        min(cross_entropies(run, case, side), key=_refutes, default=None) for run in answered
    ]
    voters = [run for run, found in zip(answered, weighings, strict=True) if not _refutes(found)]
    votes, columns = iter(compare_summaries(voters, case)), []
    for found in weighings:
        verdict = Verdict.DISAGREE.value if _refutes(found) else next(votes)
        if found and found.relation is Relation.CONFIRMS and verdict == Verdict.UNCHECKED:
            verdict = Verdict.AGREE.value
        columns.append({"verdict": verdict} | ({"xeb": found.linear} if found else {}))
    return columns


def _refutes(weighing: CrossEntropy | None) -> bool:
    return weighing is not None and weighing.relation is Relation.CONFLICTS
