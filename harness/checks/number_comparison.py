"""Comparing answers that are a number, or a batch of numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from feynbench.harness.checks.accuracy import Line
from feynbench.harness.checks.comparison import Check, CheckedCase, check_job, finished, labelled
from feynbench.harness.checks.dispute import Dispute
from feynbench.harness.checks.nudges import NudgedTask, Sensitivity
from feynbench.harness.checks.numbers import Claim
from feynbench.harness.checks.referee import Referee
from feynbench.harness.checks.witnesses import ENGINE, REFEREE
from feynbench.harness.side_jobs.job import SideJob


@dataclass(frozen=True)
class NumberComparison:
    """A `Comparison` by votes. The referee, and nudged circuits, settle what those leave open."""

    referee: Referee
    """The state vector that the task is put to."""
    against_norm: bool = False
    """Digits count against `log2_typical`, which is a norm, and not against the answer."""
    compared: Callable[[Line], Line] | None = None
    """Gives a record the fields of a number or a batch, if its answer is stored otherwise."""

    def judge(
        self, runs: Sequence[Line], case: Line, side: Sequence[Line]
    ) -> tuple[list[dict[str, Any]], bool]:
        dispute = self._dispute(finished(runs), case, side)
        verdicts, is_zero = dispute.settle()
        refereed = {"refereed": True} if dispute.referee else {}
        columns = [
            {"verdict": verdict, "only_noise": answer.is_noise, **refereed}
            for verdict, answer in zip(verdicts, dispute.answers, strict=True)
        ]
        return columns, is_zero

    def has_conflict(self, answered: Sequence[Line], case: Line) -> bool:
        return replace(self._dispute(answered, case, ()), trusts_size=True).has_conflict()

    def side_jobs(
        self, case: CheckedCase, runs: Sequence[Line], side: Sequence[Line]
    ) -> Iterator[SideJob]:
        dispute = self._dispute(finished(runs), case.fields, side)
        if dispute.needs_referee() and self.referee.is_cheap(
            case.fields["qubits"], case.fields["gates"]
        ):
            yield check_job(case, Check.REFEREE, REFEREE, self.referee, case.task)
        if dispute.may_be_noise():
            for seed in (0, 1):
                task = NudgedTask(case.task, seed)
                yield check_job(case, Check.NUDGED, ENGINE.name, ENGINE, task, nudge_seed=seed)

    def _dispute(self, answered: Sequence[Line], case: Line, side: Sequence[Line]) -> Dispute:
        referees = [self._claim("", each) for each in finished(side, Check.REFEREE)]
        nudged = [self._claim("", each, rounded=False) for each in finished(side, Check.NUDGED)]
        return Dispute(
            [self._claim(label, run) for label, run in labelled(answered)],
            case["log2_typical"],
            case.get("gates", 0),
            self.against_norm,
            referees[0] if referees else None,
            Sensitivity.of(*nudged) if len(nudged) == 2 else None,
        )

    def _claim(self, label: str, record: Line, rounded: bool = True) -> Claim:
        if self.compared:
            record = {**record, **self.compared(record)}
        return Claim.of(label, record, rounded, self.against_norm)
