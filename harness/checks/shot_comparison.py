"""Comparing sets of shots: by their summaries, and by the amplitudes that a witness gives them."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from feynbench.harness.checks.accuracy import Line, is_approximate
from feynbench.harness.checks.comparison import Check, CheckedCase, check_job, finished, labelled
from feynbench.harness.checks.cross_entropy import FALSE_ALARM, CrossEntropy, weigh_shots
from feynbench.harness.checks.numbers import Claim, log2, log2_sum
from feynbench.harness.checks.samples import Summary, cross_check_samples
from feynbench.harness.checks.shots import shots_from_hex
from feynbench.harness.checks.votes import Relation
from feynbench.harness.checks.witnesses import is_from_exact_witness, witnesses
from feynbench.harness.side_jobs.job import SideJob
from feynbench.harness.workers.job import Task
from feynbench.schema.names import Verdict

_WITNESSES_TO_REFUTE = 2


@dataclass(frozen=True)
class ShotComparison:
    """A `Comparison` of records that hold the fields of `summarise_shots`."""

    amplitudes_of: Callable[[tuple[str, ...]], Task]
    """Makes the task that asks a witness for the amplitudes of some shots."""

    def judge(
        self, runs: Sequence[Line], case: Line, side: Sequence[Line]
    ) -> tuple[list[dict[str, Any]], bool]:
        return _check_samples(runs, case, side), False

    def has_conflict(self, answered: Sequence[Line], case: Line) -> bool:
        return Verdict.DISAGREE in compare_summaries(answered, case)

    def side_jobs(
        self, case: CheckedCase, runs: Sequence[Line], side: Sequence[Line]
    ) -> Iterator[SideJob]:
        answered = finished(runs)
        verdicts = compare_summaries(answered, case.fields)
        for run, verdict in zip(answered, verdicts, strict=True):
            if verdict != Verdict.AGREE or Verdict.DISAGREE in verdicts:
                yield from self._weighings(case, run, runs, side)

    def _weighings(
        self, case: CheckedCase, run: Line, runs: Sequence[Line], side: Sequence[Line]
    ) -> Iterator[SideJob]:
        """One witness at a time. A refutation asks for a second, since the first may be wrong."""
        digest, found = shots_digest(run), cross_entropies(run, runs, case.fields, side)
        if not digest or len(found) >= _WITNESSES_TO_REFUTE:
            return
        if any(each.relation is not Relation.CONFLICTS for each in found):
            return
        task = self.amplitudes_of(shots_from_hex(run["kept_shots"], case.fields["qubits"]))
        done = {record["id"] for record in side}
        for name, (program, setting) in witnesses(case, runs).items():
            about = {"of_shots": digest} | ({"witness_setting": setting} if setting else {})
            job = check_job(case, Check.CROSS_ENTROPY, name, program, task, **about)
            if name != run["simulator"]:
                yield job  # One that is done is yielded too, in case its failure is to be retried.
                if job.id not in done:
                    return


def compare_summaries(answered: Sequence[Line], case: Line) -> list[str]:
    """The verdicts of samples that their summaries alone give."""
    summaries = [
        Summary(
            label,
            (run["distinct_shots"], *run["odd_parities"]),
            run["error_bound"],
            is_approximate(run),
        )
        for label, run in labelled(answered)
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
