"""Exact outcome distributions, from the oracle's state vector."""

from collections import Counter

from scipy.stats import binomtest

from support.oracle import state_vector


def exact_probability(circuit, bits):
    weights = abs(state_vector(circuit).reshape((2,) * circuit.num_qubits)) ** 2
    return float(weights[tuple(slice(None) if bit == "." else int(bit) for bit in bits)].sum())


def assert_drawn_from(circuit, shots):
    """Each outcome's count passes a binomial test, so an impossible outcome fails at once."""
    counts = Counter(shots)
    assert {len(shot) for shot in counts} == {circuit.num_qubits}
    for index, weight in enumerate(abs(state_vector(circuit)) ** 2):
        outcome = f"{index:0{circuit.num_qubits}b}"
        assert binomtest(counts[outcome], len(shots), min(weight, 1)).pvalue > 1e-6, outcome
