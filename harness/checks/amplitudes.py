"""Comparing all answers to one amplitude or probability, at any scale."""

import cmath
import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from feynbench.circuits import GATES, Circuit
from feynbench.harness.checks.votes import Relation, verdicts

RELATIVE_TOLERANCE = 1e-6
NOISE_FLOOR = 1e-9
"""Times the typical answer: less than this may be a rounded zero."""
_LOG2_SMALLEST_DOUBLE = -1074


class Answer(NamedTuple):
    """A number in polar form, `log2_abs` None for zero, and who gave it."""

    label: str
    log2_abs: float | None
    phase: float
    error_bound: float = 0.0
    exact: bool = False
    """From integer arithmetic, so that it is zero if and only if the true value is."""


def log2_typical_answer(circuit: Circuit, measured: str | None = None) -> float:
    """−m/2 for an amplitude, −m for the probability of `measured`, among at most 2^m outcomes.

    m is the number of measured qubits, or less if few gates branch: a GHZ state has m = 1 at any
    size, and the rounding noise of its zeros is accordingly large.
    """
    branching = _branching_gates()
    branchings = sum(gate.name in branching for gate in circuit.gates)
    if measured is None:
        return -min(circuit.num_qubits, branchings) / 2
    return -min(len(measured) - measured.count("."), branchings)


@cache
def _branching_gates() -> frozenset[str]:
    return frozenset(
        name
        for name, kind in GATES.items()
        for row in kind.matrix(*[1.0] * kind.num_params)
        if sum(abs(entry) > 1e-9 for entry in row) > 1
    )


def cross_check(answers: Sequence[Answer], log2_typical: float) -> tuple[list[str], bool]:
    """A verdict for each answer, and whether the true value is zero.

    Below the noise floor, a rounded zero and a small value that was lost look alike. An exact
    answer tells which it is. Without one, answers that match only through the floor are undecided.
    """
    exact = [answer for answer in answers if answer.exact]
    is_nonzero = any(answer.log2_abs is not None for answer in exact)
    if exact:
        is_zero = not is_nonzero
    else:
        # Where a typical value underflows a double, a zero says nothing.
        is_zero = log2_typical > _LOG2_SMALLEST_DOUBLE and all(a.log2_abs is None for a in answers)
        is_zero = is_zero and any(not answer.error_bound for answer in answers)
    log2_floor = -math.inf if is_nonzero else log2_typical + math.log2(NOISE_FLOOR)

    def relate(first: Answer, second: Answer) -> Relation:
        log2_larger = max(_log2_size(first), _log2_size(second))
        log2_bound = _log2(first.error_bound + second.error_bound)
        if not _are_within(first, second, log2_bound, log2_floor):
            return Relation.CONFLICTS
        if is_zero and log2_bound < log2_typical:
            return Relation.CONFIRMS
        if log2_bound < log2_larger and _are_within(first, second, log2_bound):
            return Relation.CONFIRMS
        return Relation.UNDECIDED

    def is_lost(answer: Answer) -> bool:
        """A zero that an exact answer refutes has no vote, however many simulators return it."""
        if answer.log2_abs is not None or answer.exact:
            return False
        return any(relate(answer, each) is Relation.CONFLICTS for each in exact)

    voted = iter(verdicts([answer for answer in answers if not is_lost(answer)], relate))
    found = ["disagree" if is_lost(answer) else next(voted) for answer in answers]
    zeros = (v for answer, v in zip(answers, found, strict=True) if answer.log2_abs is None)
    return found, is_zero and any(verdict != "disagree" for verdict in zeros)


def _are_within(first: Answer, second: Answer, *log2_slacks: float) -> bool:
    """|a − b| ≤ RELATIVE_TOLERANCE · max(|a|, |b|) + Σ 2^log2_slack."""
    larger = max(_log2_size(first), _log2_size(second))
    if larger == -math.inf:
        return True
    # Everything is divided by the larger magnitude, so that nothing underflows.
    a, b = (cmath.rect(2 ** (_log2_size(each) - larger), each.phase) for each in (first, second))
    slack = sum(2 ** min(log2_slack - larger, 2) for log2_slack in log2_slacks)
    return bool(abs(a - b) <= RELATIVE_TOLERANCE + slack)


def _log2_size(answer: Answer) -> float:
    return -math.inf if answer.log2_abs is None else answer.log2_abs


def _log2(value: float) -> float:
    return math.log2(value) if value else -math.inf
