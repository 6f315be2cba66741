"""Settling all answers to one question, where an answer is a number or a batch of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from feynbench.harness.checks.nudges import Sensitivity
from feynbench.harness.checks.numbers import Claim, log2, log2_distance, log2_sum
from feynbench.harness.checks.votes import Relation, breaks_its_bound, verdicts
from feynbench.schema.names import Verdict

RELATIVE_TOLERANCE = 1e-6
NOISE_FLOOR = 1e-9
_LOG2_SMALLEST_DOUBLE = -1074
_LOG2_NEAR_TYPICAL = 10


class _Rounding(NamedTuple):
    """What the check allows to arithmetic of one precision."""

    tolerance: float
    """Relative to the larger answer."""
    floor: float
    """Times the typical answer: less than this may be a rounded zero."""
    per_slope: float
    """Rounding moves an answer no more than errors of this size in every gate would."""
    ceiling: float
    """No rounded zero is larger, whatever the circuit."""


_DOUBLE = _Rounding(RELATIVE_TOLERANCE, NOISE_FLOOR, 1e-12, 1e-11)
_SINGLE = _Rounding(1e-4, 1e-4, 1e-5, 1e-4)
_SINGLE_ERROR_PER_GATE = 2.0**-23


@dataclass(frozen=True)
class Dispute:
    """The answers to one question, and all else that is known of its true answer."""

    answers: Sequence[Claim]
    log2_typical: float
    gates: int = 0
    against_norm: bool = False
    """Then `log2_typical` is that of an observable's norm, and noise is a fixed part of it."""
    referee: Claim | None = None
    sensitivity: Sensitivity | None = None
    trusts_size: bool = False
    """No check off the clock can be had, so an answer of the typical size is taken as no noise."""

    def settle(self) -> tuple[list[str], bool]:
        """A verdict for each answer, and whether the true value is zero."""
        rulings = {answer: self._ruling(answer) for answer in self.answers if answer.votes}
        voters = [answer for answer, ruling in rulings.items() if ruling != Verdict.DISAGREE]
        votes = dict(zip(voters, verdicts(voters, self.relate), strict=True))
        found = {answer: ruling or votes[answer] for answer, ruling in rulings.items()}
        standing = [answer for answer in found if found[answer] != Verdict.DISAGREE]
        confirmed = [each for each in standing if each.exact or found[each] == Verdict.AGREE]
        for answer in self.answers:
            if answer.approximate:
                found[answer] = self._verdict_on_approximation(answer, standing).value
            elif answer.is_noise:
                found[answer] = self._verdict_on_noise(answer, confirmed).value
        rivals = [
            each for each in found if found[each] != Verdict.DISAGREE and not each.approximate
        ]
        for answer in standing:
            is_in_question = any(self._is_unresolved(answer, rival) for rival in rivals)
            if is_in_question and found[answer] == Verdict.UNCHECKED:
                found[answer] = Verdict.UNRESOLVED.value
        is_zero = self._is_zero and any(map(self._is_rounded_zero, standing))
        return [found[answer] for answer in self.answers], is_zero

    def has_conflict(self) -> bool:
        """Whether some answer must be wrong."""
        pairs = combinations([*self._voters, *self._bounded], 2)
        return any(self.relate(*pair) is Relation.CONFLICTS for pair in pairs)

    def needs_referee(self) -> bool:
        """Whether two answers conflict, or the nudged answers have left their difference open."""
        pairs = combinations(self._voters if self.sensitivity else (), 2)
        return self.has_conflict() or any(self._is_unresolved(*pair) for pair in pairs)

    def may_be_noise(self) -> bool:
        """Whether two answers differ by so little that only `sensitivity` can tell why."""
        for pair in combinations([*self._voters, *self._bounded], 2):
            rounding, excess = self._rounding(*pair), self._log2_excess(*pair)
            if self.against_norm or not -math.inf < excess <= log2(rounding.ceiling):
                continue
            needs_no_noise = self._is_nonzero and rounding is _DOUBLE
            if not needs_no_noise and self.relate(*pair) is not Relation.CONFIRMS:
                return True
        return False

    def relate(self, first: Claim, second: Claim) -> Relation:
        """A match confirms only if it would have failed for a wrong answer."""
        excess, noise = self._log2_excess(first, second), self._log2_noise(first, second)
        if excess > noise:
            is_in_doubt = excess <= self._log2_doubt(first, second)
            return Relation.UNDECIDED if is_in_doubt else Relation.CONFLICTS
        larger = max(first.log2_size, second.log2_size)
        bound = log2_sum(first.log2_error, second.log2_error)
        if self._is_zero and bound < self.log2_typical:
            return Relation.CONFIRMS
        if bound < larger and (excess == -math.inf or noise < larger + log2(0.1)):
            return Relation.CONFIRMS
        return Relation.UNDECIDED

    def _is_unresolved(self, answer: Claim, rival: Claim) -> bool:
        """Whether they differ, and it is not known which one is wrong, if any."""
        if self._log2_excess(answer, rival) == -math.inf:
            return False
        return rival.is_noise or self.relate(answer, rival) is Relation.UNDECIDED

    def _verdict_on_approximation(self, answer: Claim, standing: list[Claim]) -> Verdict:
        judges = [*standing, *filter(None, [self.referee])]
        bounded = [each for each in self._bounded if each.approximate]
        is_broken = answer in bounded and breaks_its_bound(answer, judges, bounded, self.relate)
        return Verdict.DISAGREE if is_broken else Verdict.APPROXIMATE

    def _verdict_on_noise(self, answer: Claim, confirmed: list[Claim]) -> Verdict:
        """Noise claims only that the true value is within its error of zero."""
        if answer not in self._bounded:
            return Verdict.UNRESOLVED
        judges = [*confirmed, *filter(None, [self.referee])]
        relations = {self.relate(answer, judge) for judge in judges}
        if Relation.CONFLICTS in relations:
            return Verdict.DISAGREE
        is_known_zero = self._is_zero and Relation.CONFIRMS in relations
        return Verdict.AGREE if is_known_zero else Verdict.UNRESOLVED

    def _ruling(self, answer: Claim) -> str | None:
        """The verdict on an answer that needs no vote."""
        if self.referee and (found := self.relate(answer, self.referee)) is not Relation.UNDECIDED:
            return (Verdict.AGREE if found is Relation.CONFIRMS else Verdict.DISAGREE).value
        if answer.log2_abs is not None or answer.exact:
            return None
        # A zero that is known to be wrong has no vote, however many simulators return it.
        is_steady = self.sensitivity is not None and self.sensitivity.is_steady
        refuters = (each for each in self._voters if each.exact or is_steady)
        if any(self.relate(answer, each) is Relation.CONFLICTS for each in refuters):
            return Verdict.DISAGREE.value
        return None

    @cached_property
    def _voters(self) -> list[Claim]:
        answers = dict.fromkeys([*self.answers, *filter(None, [self.referee])])
        return [answer for answer in answers if answer.votes]

    @cached_property
    def _bounded(self) -> list[Claim]:
        """The answers that have no vote, but say how far off they can be."""
        return [
            answer
            for answer in dict.fromkeys(self.answers)
            if (answer.error_bound if answer.approximate else answer.is_noise)
            and answer.log2_error > -math.inf
        ]

    @cached_property
    def _is_nonzero(self) -> bool:
        return any(answer.exact and answer.log2_abs is not None for answer in self._voters)

    @cached_property
    def _is_zero(self) -> bool:
        if any(answer.exact for answer in self._voters):
            return not self._is_nonzero
        trusted = [self.referee] if self.referee else self._voters
        if all(answer.error_bound for answer in trusted):
            return False
        zeros = {answer.label for answer in self._voters if self._is_rounded_zero(answer)}
        if self.sensitivity:
            return not self.sensitivity.is_steady and len(zeros) > 1
        if self.against_norm:
            return all(map(self._is_rounded_zero, trusted)) or (len(zeros) > 1 and not self.referee)
        # Where a typical value underflows a double, a zero says nothing.
        is_telling = self.log2_typical > _LOG2_SMALLEST_DOUBLE
        return is_telling and all(answer.log2_abs is None for answer in trusted)

    def _is_rounded_zero(self, answer: Claim) -> bool:
        return answer.log2_size <= self._log2_noise(answer)

    def _rounding(self, *answers: Claim) -> _Rounding:
        if not any(answer.is_single for answer in answers):
            return _DOUBLE
        growth = max(1, self.gates * _SINGLE_ERROR_PER_GATE / _SINGLE.tolerance)
        return _Rounding(*(growth * each for each in _SINGLE))

    def _log2_excess(self, first: Claim, second: Claim) -> float:
        """log2 of |a − b| less the tolerance and the stated errors; −∞ if nothing is left."""
        tolerance = self._rounding(first, second).tolerance
        allowed = log2_sum(
            max(first.log2_size, second.log2_size) + log2(tolerance),
            first.log2_error,
            second.log2_error,
        )
        distance = log2_distance(first, second)
        return distance + log2(1 - 2 ** (allowed - distance)) if distance > allowed else -math.inf

    def _log2_noise(self, *answers: Claim) -> float:
        """Rounding accounts for an excess up to this."""
        rounding = self._rounding(*answers)
        if self.against_norm:
            return self.log2_typical + log2(rounding.per_slope)
        if self._is_nonzero and rounding is _DOUBLE:
            return -math.inf
        floor = self.log2_typical + log2(rounding.floor)
        if not self.sensitivity:
            return floor
        measured = self.sensitivity.log2_slope + log2(rounding.per_slope)
        return measured if self.sensitivity.is_steady else max(measured, floor)

    def _log2_doubt(self, first: Claim, second: Claim) -> float:
        """An excess up to this may be noise too, so nobody is blamed for it."""
        rounding = self._rounding(first, second)
        floor = self.log2_typical + log2(rounding.floor)
        if self.against_norm:
            return floor
        if self._is_nonzero and rounding is _DOUBLE:
            return -math.inf
        if not self.sensitivity:
            is_true_value = self._looks_true(first) or self._looks_true(second)
            return -math.inf if is_true_value else log2(rounding.ceiling)
        if not self.sensitivity.is_steady:
            return log2(rounding.ceiling)
        # Far below the typical size, a method that sums in another order can be left with noise.
        is_tie = all(
            each.log2_size > -math.inf and self._is_alone(each) for each in (first, second)
        )
        return floor if is_tie else -math.inf

    def _looks_true(self, answer: Claim) -> bool:
        """Noise can have the typical size, and two simulators can share the noise of a zero."""
        is_typical = abs(answer.log2_size - self.log2_typical) <= _LOG2_NEAR_TYPICAL
        if is_typical and answer.votes and (self.trusts_size or answer.log2_rounding is not None):
            return True
        may_be_zero = not self.trusts_size and any(each.log2_abs is None for each in self._voters)
        return answer.log2_abs is not None and not may_be_zero and not self._is_alone(answer)

    def _is_alone(self, answer: Claim) -> bool:
        """Whether no other simulator gives the same value."""
        others = (each for each in self._voters if each.label != answer.label)
        return not answer.votes or all(
            self._log2_excess(answer, each) > -math.inf for each in others
        )


def cross_check(answers: Sequence[Claim], log2_typical: float) -> tuple[list[str], bool]:
    """A verdict for each answer, and whether the true value is zero, from the answers alone."""
    return Dispute(answers, log2_typical, trusts_size=True).settle()
