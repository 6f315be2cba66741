"""Comparing sets of shots from one circuit by their summaries."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from feynbench.harness.checks.shots import MOST_PARITIES
from feynbench.harness.checks.votes import Relation, breaks_its_bound, verdicts
from feynbench.schema.names import Verdict

FALSE_ALARM = 1e-7
"""A bound on the chance that two correct samplers conflict."""


class Summary(NamedTuple):
    """Counts that no single shot changes by more than 1: distinct shots, then odd parities."""

    label: str
    counts: tuple[float, ...]
    error_bound: float = 0.0
    """On the total variation distance from the true distribution."""
    approximate: bool = False


def cross_check_samples(summaries: Sequence[Summary], qubits: int, shots: int) -> list[str]:
    """A verdict for each summary. Where fair coins would pass too, a match confirms nothing.

    By McDiarmid's inequality a count is further than t from its mean with probability at most
    2·exp(−2t²/shots). The union bound over two summaries holds even if they share a seed.
    """
    deviation = math.sqrt(shots / 2 * math.log(4 * (MOST_PARITIES + 1) / FALSE_ALARM))

    def relate(first: Summary, second: Summary) -> Relation:
        allowed = 2 * deviation + shots * (first.error_bound + second.error_bound)
        if _distance(first.counts, second.counts) > allowed:
            return Relation.CONFLICTS
        coins = (_distinct_by_chance(qubits, shots), *[shots / 2] * (len(first.counts) - 1))
        is_telling = any(_distance(each.counts, coins) > allowed for each in (first, second))
        return Relation.CONFIRMS if is_telling else Relation.UNDECIDED

    voters = [each for each in summaries if not each.approximate]
    found = dict(zip(voters, verdicts(voters, relate), strict=True))
    standing = [each for each in voters if found[each] != Verdict.DISAGREE]
    bounded = [each for each in summaries if each.approximate and each.error_bound]
    for each in bounded:
        if breaks_its_bound(each, standing, bounded, relate):
            found[each] = Verdict.DISAGREE.value
    return [found.get(each, Verdict.APPROXIMATE.value) for each in summaries]


def _distance(first: Sequence[float], second: Sequence[float]) -> float:
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


def _distinct_by_chance(qubits: int, shots: int) -> float:
    outcomes = 2.0 ** min(qubits, 100)
    return -outcomes * math.expm1(shots * math.log1p(-1 / outcomes))
