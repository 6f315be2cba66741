import numpy as np
import pytest

from feynbench.harness.checks import cross_entropy
from feynbench.harness.checks.votes import Relation

RNG = np.random.default_rng(0)


def share(relation, weights, drawn_by, shots, trials):
    """How often shots drawn by the weights `drawn_by` get `relation`."""
    rng, qubits = np.random.default_rng(1), len(weights).bit_length() - 1
    log2_probabilities = np.log2(weights / weights.sum())
    rows = rng.choice(len(weights), (trials, shots), p=drawn_by / drawn_by.sum())
    found = [
        cross_entropy.weigh_shots(list(map(str, row)), log2_probabilities[row].tolist(), qubits)
        for row in rows
    ]
    return np.mean([each.relation is relation for each in found])


@pytest.mark.parametrize(
    "weights", [RNG.exponential(size=256), RNG.lognormal(0, 3, 64), RNG.uniform(1, 2, 8)]
)
def test_accidents_are_no_more_frequent_than_stated(monkeypatch, weights):
    monkeypatch.setattr(cross_entropy, "FALSE_ALARM", 0.1)
    assert share(Relation.CONFLICTS, weights, weights, 10, 400) <= 0.1
    assert share(Relation.CONFIRMS, weights, np.ones(len(weights)), 10, 400) <= 0.1


def test_a_hundred_shots_of_a_scrambled_state_nearly_always_decide():
    weights = np.random.default_rng(2).exponential(size=2**16)
    assert share(Relation.CONFIRMS, weights, weights, 100, 100) >= 0.98
    assert share(Relation.CONFLICTS, weights, np.ones(2**16), 100, 100) >= 0.98
