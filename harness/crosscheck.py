"""Comparing all answers to one amplitude, at any scale."""

import cmath
import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from feynbench.circuits import GATES, Circuit

RELATIVE_TOLERANCE = 1e-6
NOISE_FLOOR = 1e-9
"""Times the typical amplitude: less than this cannot be told from a rounded zero."""


class Answer(NamedTuple):
    """An amplitude in polar form, `log2_abs` None for zero, and who gave it."""

    label: str
    log2_abs: float | None
    phase: float
    error_bound: float = 0.0


def log2_typical_amplitude(circuit: Circuit) -> float:
    """−m/2, where the state spreads over at most 2^m basis states.

    m is the number of qubits, or less if few gates branch: a GHZ state has m = 1 at any size,
    and the rounding noise of its zeros is accordingly large.
    """
    branchings = sum(_branches(gate.name) for gate in circuit.gates)
    return -min(circuit.num_qubits, branchings) / 2


@cache
def _branches(name: str) -> bool:
    kind = GATES[name]
    matrix = kind.matrix(*[1.0] * kind.num_params)
    return any(sum(abs(entry) > 1e-9 for entry in row) > 1 for row in matrix)


def agree(first: Answer, second: Answer, log2_floor: float) -> bool:
    """|a − b| ≤ RELATIVE_TOLERANCE · max(|a|, |b|) + 2^log2_floor + both error bounds."""
    sizes = [-math.inf if each.log2_abs is None else each.log2_abs for each in (first, second)]
    larger = max(sizes)
    if larger == -math.inf:
        return True
    # Everything is divided by the larger magnitude, so that nothing underflows.
    a, b = (
        cmath.rect(2 ** (size - larger), each.phase)
        for size, each in zip(sizes, (first, second), strict=True)
    )
    bound = first.error_bound + second.error_bound
    log2_slacks = (log2_floor, math.log2(bound) if bound else -math.inf)
    slack = sum(2 ** min(log2_slack - larger, 2) for log2_slack in log2_slacks)
    return abs(a - b) <= RELATIVE_TOLERANCE + slack


def cross_check(answers: Sequence[Answer], log2_typical: float) -> tuple[list[str], bool]:
    """A verdict for each answer, and whether the amplitude is zero.

    Of two answers that conflict, the one that fewer simulators support disagrees; on a tie both
    do. An answer that no other simulator confirms or contradicts is unchecked.
    """
    log2_floor = log2_typical + math.log2(NOISE_FLOOR)
    distinct = set(answers)
    allies = {a: {b for b in distinct if agree(a, b, log2_floor)} for a in distinct}
    support = {a: len({b.label for b in allies[a]}) for a in distinct}

    def verdict(answer: Answer) -> str:
        if any(support[rival] >= support[answer] for rival in distinct - allies[answer]):
            return "disagree"
        return "agree" if support[answer] > 1 else "unchecked"

    trusted = [answer for answer in distinct if verdict(answer) != "disagree"]
    return [verdict(answer) for answer in answers], _is_zero(trusted, log2_floor)


def _is_zero(answers: Sequence[Answer], log2_floor: float) -> bool:
    """Below the floor, a value that every simulator reproduces is a small amplitude, not noise."""
    nonzero = [answer for answer in answers if answer.log2_abs is not None]
    if not answers or not all(agree(each, Answer("", None, 0), log2_floor) for each in nonzero):
        return False
    if len(nonzero) < len(answers):
        return any(each.log2_abs is None and not each.error_bound for each in answers)
    return not all(agree(nonzero[0], each, -math.inf) for each in nonzero)
