"""Checking shots against their amplitudes, as another simulator computes them.

A shot x of n qubits has the weight w = 2^n·p(x). The linear cross-entropy is the mean weight less
1: about 1 for true shots of a scrambled state, and 0 for fair coins. Its spread depends on the
circuit, so the verdict comes from likelihood ratios of the same weights. For true shots, the ratio
of any other distribution's likelihood to that of p has mean at most 1. By Markov's inequality it
then passes 1/α with probability at most α, whatever the circuit.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from feynbench.harness.checks.numbers import log2, log2_sum
from feynbench.harness.checks.votes import Relation

FALSE_ALARM = 1e-7
"""A bound on the chance that true shots are refuted, and on that of fair coins being confirmed."""
_FIDELITIES = (0.0, 0.5, 0.9)


class CrossEntropy(NamedTuple):
    """The linear cross-entropy of some shots, None beyond a double, and what it says of them."""

    linear: float | None
    relation: Relation


def weigh_shots(
    shots: Sequence[str], log2_probabilities: Sequence[float], qubits: int
) -> CrossEntropy:
    """For independent `shots`, in an order that does not depend on their values.

    The rivals of p are p mixed with fair coins, at each of a few fidelities, and a sampler that
    repeats an earlier shot half of the time.
    """
    weights = [each + qubits for each in log2_probabilities]
    rivals = [
        sum(log2_sum(log2(fidelity), log2(1 - fidelity) - weight) for weight in weights)
        for fidelity in _FIDELITIES
    ]
    rivals.append(_log2_ratio_of_repeating(shots, log2_probabilities))
    threshold = -math.log2(FALSE_ALARM)
    if log2_sum(*rivals) - math.log2(len(rivals)) >= threshold:
        relation = Relation.CONFLICTS
    else:
        relation = Relation.CONFIRMS if sum(weights) >= threshold else Relation.UNDECIDED
    log2_mean = log2_sum(*weights) - math.log2(len(weights))
    return CrossEntropy(2**log2_mean - 1 if log2_mean < 1000 else None, relation)


def _log2_ratio_of_repeating(shots: Sequence[str], log2_probabilities: Sequence[float]) -> float:
    total, seen = 0.0, Counter(shots[:1])
    for earlier in range(1, len(shots)):
        shot = shots[earlier]
        repeated = log2(seen[shot] / earlier) - log2_probabilities[earlier] if seen[shot] else None
        total += -1 if repeated is None else log2_sum(0, repeated) - 1
        seen[shot] += 1
    return total
