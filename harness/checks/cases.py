"""The cross-check of one case, from its records and those of the work done off the clock."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import Any

from feynbench.harness.checks.accuracy import Line, is_approximate
from feynbench.harness.checks.amplitudes import Dispute
from feynbench.harness.checks.cross_entropy import FALSE_ALARM, CrossEntropy, weigh_shots
from feynbench.harness.checks.nudges import Sensitivity
from feynbench.harness.checks.numbers import Claim, log2, log2_sum
from feynbench.harness.checks.samples import Summary, cross_check_samples
from feynbench.harness.checks.votes import Relation
from feynbench.harness.checks.witnesses import is_from_exact_witness
from feynbench.schema.names import Status, TaskName, Verdict


class Check(StrEnum):
    """The kinds of work off the clock: the field `check` of its record."""

    REFEREE = "referee"
    NUDGED = "nudged"
    CROSS_ENTROPY = "cross_entropy"


def check_case(runs: Sequence[Line], case: Line, side: Sequence[Line] = ()) -> list[dict[str, Any]]:
    """For each run the columns `verdict`, `zero`, `approximate`, `imprecise` and `only_noise`.

    Where they apply, `refereed` and `xeb` too.
    """
    if case["task"] == TaskName.SAMPLE:
        found, zero = _check_samples(runs, case, side), False
    else:
        dispute = dispute_of(finished(runs), case, side)
        verdicts, zero = dispute.settle()
        refereed = {"refereed": True} if dispute.referee else {}
        found = [
            {"verdict": verdict, "only_noise": answer.is_noise, **refereed}
            for verdict, answer in zip(verdicts, dispute.answers, strict=True)
        ]
    remaining, columns = iter(found), []
    for run in runs:
        is_answer = run["status"] == Status.OK
        its_own = {"verdict": Verdict.UNCHECKED.value, "zero": zero, "only_noise": False}
        its_own |= next(remaining) if is_answer else {}
        its_own["approximate"] = is_answer and is_approximate(run)
        its_own["imprecise"] = its_own["only_noise"] or bool(run.get("imprecise"))
        columns.append(its_own)
    return columns


def check_runs(
    runs: Sequence[Line], case: Line, side: Sequence[Line] = ()
) -> tuple[list[str], bool]:
    """A verdict for each run, and whether the case's true answer is zero."""
    columns = check_case(runs, case, side)
    return [each["verdict"] for each in columns], any(each["zero"] for each in columns)


def answers_differ(first: Line, second: Line, case: Line) -> bool:
    """Whether two answers of one simulator conflict. An approximate one should repeat too."""
    runs = [{**run, "approximate": False, "parameters": {}} for run in (first, second)]
    if case["task"] == TaskName.SAMPLE:
        return Verdict.DISAGREE in compare_summaries(runs, case)
    return replace(dispute_of(runs, case, ()), trusts_size=True).has_conflict()


def finished(records: Sequence[Line], check: Check | None = None) -> list[Line]:
    """The records that hold an answer, of all kinds or of one."""
    return [r for r in records if r["status"] == Status.OK and (not check or r["check"] == check)]


def dispute_of(answered: Sequence[Line], case: Line, side: Sequence[Line]) -> Dispute:
    """What is known of a case whose answer is a number or a batch."""
    referees = [Claim.of("", record) for record in finished(side, Check.REFEREE)]
    nudged = [Claim.of("", record, rounded=False) for record in finished(side, Check.NUDGED)]
    return Dispute(
        [Claim.of(label, {**run, "task": case["task"]}) for label, run in _voices(answered)],
        case["log2_typical"],
        case.get("gates", 0),
        case["task"] == TaskName.EXPECTATION,
        referees[0] if referees else None,
        Sensitivity.of(*nudged) if len(nudged) == 2 else None,
    )


def compare_summaries(answered: Sequence[Line], case: Line) -> list[str]:
    """The verdicts of samples that their summaries alone give."""
    summaries = [
        Summary(
            label,
            (run["distinct_shots"], *run["odd_parities"]),
            run["error_bound"],
            is_approximate(run),
        )
        for label, run in _voices(answered)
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


def cross_entropies(
    run: Line, runs: Sequence[Line], case: Line, side: Sequence[Line]
) -> list[CrossEntropy]:
    """What each other exact simulator that weighed the shots of one of `runs` makes of them."""
    digest = shots_digest(run)
    found = {
        record["witness"]: _weighed(run["kept_shots"], record, int(case["qubits"]))
        for record in finished(side, Check.CROSS_ENTROPY)
        if record["of_shots"] == digest
        and record["witness"] != run["simulator"]
        and is_from_exact_witness(record, runs)
    }
    return [each for each in found.values() if each]


def _weighed(shots: Sequence[str], record: Line, qubits: int) -> CrossEntropy | None:
    """None if the witness's own error could change the outcome."""
    scaled = map(abs, map(complex, record["batch_re"], record["batch_im"]))
    sizes = [log2(size) + record["batch_exponent"] for size in scaled]
    error = Claim.of("", record).log2_error
    least = [size + log2(1 - 2 ** (error - size)) if size > error else -math.inf for size in sizes]
    most = [log2_sum(size, error) for size in sizes]
    found, *extremes = (
        weigh_shots(shots, [2 * size for size in each], qubits) for each in (sizes, least, most)
    )
    return found if all(each.relation is found.relation for each in extremes) else None


def _check_samples(runs: Sequence[Line], case: Line, side: Sequence[Line]) -> list[dict[str, Any]]:
    """Shots that every witness refutes have no vote, so that only they are marked."""
    answered = finished(runs)
    weighings = [
        min(cross_entropies(run, runs, case, side), key=_refutes, default=None) for run in answered
    ]
    # An approximation that promises nothing has broken no promise.
    refuted = [
        _refutes(found) and bool(run["error_bound"] or not is_approximate(run))
        for run, found in zip(answered, weighings, strict=True)
    ]
    others = [run for run, is_refuted in zip(answered, refuted, strict=True) if not is_refuted]
    votes, columns = iter(compare_summaries(others, case)), []
    for found, is_refuted in zip(weighings, refuted, strict=True):
        verdict = Verdict.DISAGREE.value if is_refuted else next(votes)
        if found and found.relation is Relation.CONFIRMS and verdict == Verdict.UNCHECKED:
            verdict = Verdict.AGREE.value
        columns.append({"verdict": verdict} | ({"xeb": found.linear} if found else {}))
    return columns


def _refutes(weighing: CrossEntropy | None) -> bool:
    return weighing is not None and weighing.relation is Relation.CONFLICTS


def _voices(answered: Sequence[Line]) -> Iterator[tuple[str, Line]]:
    """Each run with its label. Two labels of one setting share a record, which counts once."""
    labels: dict[str, str] = {}
    for run in answered:
        yield labels.setdefault(run.get("id", run["label"]), run["label"]), run
