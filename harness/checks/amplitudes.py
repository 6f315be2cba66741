"""Comparing all answers to one amplitude, batch, probability or expectation value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from feynbench.circuits import Circuit
from feynbench.harness.checks.nudges import Sensitivity, branching_gates
from feynbench.harness.checks.numbers import Claim, log2, log2_distance, log2_sum
from feynbench.harness.checks.votes import Relation, verdicts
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


def log2_typical_answer(circuit: Circuit, measured: str | None = None) -> float:
    """−m/2 for an amplitude, −m for the probability of `measured`, among at most 2^m outcomes.

    m is the number of measured qubits, or less if few gates branch: a GHZ state has m = 1 at any
    size, and the rounding noise of its zeros is accordingly large.
    """
    branching = branching_gates()
    branchings = sum(gate.name in branching for gate in circuit.gates)
    if measured is None:
        return -min(circuit.num_qubits, branchings) / 2
    return -min(len(measured) - measured.count("."), branchings)


@dataclass(frozen=True)
class Dispute:
    """The answers to one question, and all else that is known of its true answer."""

    answers: Sequence[Claim]
    log2_typical: float
    gates: int = 0
    is_expectation: bool = False
    """Then `log2_typical` is that of the observable's norm, and noise is a fixed part of it."""
    referee: Claim | None = None
    sensitivity: Sensitivity | None = None

    def settle(self) -> tuple[list[str], bool]:
        """A verdict for each answer, and whether the true value is zero."""
        rulings = {answer: self._ruling(answer) for answer in self.answers}
        voters = [answer for answer, ruling in rulings.items() if ruling != Verdict.DISAGREE]
        votes = dict(zip(voters, verdicts(voters, self.relate), strict=True))
        found = [rulings[answer] or votes[answer] for answer in self.answers]
        standing = (a for a, v in zip(self.answers, found, strict=True) if v != Verdict.DISAGREE)
        return found, self._is_zero and any(map(self._is_rounded_zero, standing))

    def has_conflict(self) -> bool:
        """Whether some answer must be wrong."""
        pairs = combinations(self._distinct, 2)
        return any(self.relate(*pair) is Relation.CONFLICTS for pair in pairs)

    def may_be_noise(self) -> bool:
        """Whether two answers differ by so little that only `sensitivity` can tell why."""
        for pair in combinations(self._distinct, 2):
            rounding, excess = self._rounding(*pair), self._log2_excess(*pair)
            if self.is_expectation or not -math.inf < excess <= log2(rounding.ceiling):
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
        bound = log2(first.error_bound + second.error_bound)
        if self._is_zero and bound < self.log2_typical:
            return Relation.CONFIRMS
        if bound < larger and (excess == -math.inf or noise < larger + log2(0.1)):
            return Relation.CONFIRMS
        return Relation.UNDECIDED

    def _ruling(self, answer: Claim) -> str | None:
        """The verdict on an answer that needs no vote."""
        if self.referee and (found := self.relate(answer, self.referee)) is not Relation.UNDECIDED:
            return (Verdict.AGREE if found is Relation.CONFIRMS else Verdict.DISAGREE).value
        if answer.log2_abs is not None or answer.exact:
            return None
        # A zero that is known to be wrong has no vote, however many simulators return it.
        is_steady = self.sensitivity is not None and self.sensitivity.is_steady
        refuters = (each for each in self._distinct if each.exact or is_steady)
        if any(self.relate(answer, each) is Relation.CONFLICTS for each in refuters):
            return Verdict.DISAGREE.value
        return None

    @cached_property
    def _distinct(self) -> list[Claim]:
        return list(dict.fromkeys([*self.answers, *filter(None, [self.referee])]))

    @cached_property
    def _is_nonzero(self) -> bool:
        return any(answer.exact and answer.log2_abs is not None for answer in self._distinct)

    @cached_property
    def _is_zero(self) -> bool:
        if any(answer.exact for answer in self._distinct):
            return not self._is_nonzero
        trusted = [self.referee] if self.referee else self._distinct
        if all(answer.error_bound for answer in trusted):
            return False
        zeros = {answer.label for answer in self._distinct if self._is_rounded_zero(answer)}
        if self.sensitivity:
            return not self.sensitivity.is_steady and len(zeros) > 1
        if self.is_expectation:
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
        """log2 of |a − b| less the tolerance and the error bounds; −∞ if nothing is left."""
        tolerance = self._rounding(first, second).tolerance
        allowed = log2_sum(
            max(first.log2_size, second.log2_size) + log2(tolerance),
            log2(first.error_bound + second.error_bound),
        )
        distance = log2_distance(first, second)
        return distance + log2(1 - 2 ** (allowed - distance)) if distance > allowed else -math.inf

    def _log2_noise(self, *answers: Claim) -> float:
        """Rounding accounts for an excess up to this."""
        rounding = self._rounding(*answers)
        if self.is_expectation:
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
        if self.is_expectation:
            return self.log2_typical + log2(rounding.floor)
        if self._is_nonzero and rounding is _DOUBLE:
            is_true_value = True
        elif self.sensitivity:
            is_true_value = self.sensitivity.is_steady
        else:
            is_true_value = self._looks_true(first) or self._looks_true(second)
        return -math.inf if is_true_value else log2(rounding.ceiling)

    def _looks_true(self, answer: Claim) -> bool:
        """Noise seldom has the typical size, or comes out the same in two simulators."""
        if abs(answer.log2_size - self.log2_typical) <= _LOG2_NEAR_TYPICAL:
            return True
        others = (each for each in self._distinct if each.label != answer.label)
        return answer.log2_abs is not None and any(
            self._log2_excess(answer, each) == -math.inf and not each.error_bound for each in others
        )


def cross_check(answers: Sequence[Claim], log2_typical: float) -> tuple[list[str], bool]:
    """A verdict for each answer, and whether the true value is zero, from the answers alone."""
    return Dispute(answers, log2_typical).settle()
