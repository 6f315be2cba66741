from collections import Counter
from itertools import product
from math import prod
from statistics import mean, stdev

import pytest

from feynbench.circuits import Circuit
from feynbench.generators import generate
from support.oracle import state_vector
from support.triples import assert_triples_are_uniform_in_uniform_windows

# Means of 10 instances, for (n, k) in {20, 30, 40} × {5, 7}, from the tables of arXiv:2510.06775.
PAPER_MEANS = {
    "linear_network": (162.0, 163.0, 319.8, 321.1, 527.3, 531.7),
    "lrw_iqp": (163.3, 160.0, 324.8, 321.2, 537.0, 532.4),
}


def qubits_of(circuit, name):
    return [gate.qubits for gate in circuit.gates if gate.name == name]


@pytest.mark.parametrize("family", PAPER_MEANS)
def test_mean_gate_counts_are_the_papers_within_sampling_error(family):
    for (n, k), published in zip(product((20, 30, 40), (5, 7)), PAPER_MEANS[family], strict=True):
        counts = [len(generate(family, seed=seed, n=n, k=k).gates) for seed in range(100)]
        error = stdev(counts) * (1 / 10 + 1 / 100) ** 0.5
        assert abs(mean(counts) - published) < 3 * error, (n, k)


@pytest.mark.parametrize("seed", range(5))
def test_linear_network_applies_the_sign_of_the_papers_polynomial(seed):
    n = 7
    circuit = generate("linear_network", seed=seed, n=n, k=4)
    alpha, triples = [i for (i,) in qubits_of(circuit, "z")], qubits_of(circuit, "ccz")
    signs = [
        (-1) ** (sum(x[i] for i in alpha) * sum(x) + sum(prod(x[i] for i in t) for t in triples))
        for x in product((0, 1), repeat=n)
    ]
    assert len(triples) == n
    assert circuit.gates[-n:] == circuit.gates[:n]
    assert state_vector(Circuit(n, circuit.gates[:-n])) * 2 ** (n / 2) == pytest.approx(signs)


@pytest.mark.parametrize("k", [5, 7])
def test_our_triples_are_uniform(k):
    circuits = [generate("linear_network", seed=seed, n=20, k=k) for seed in range(200)]
    assert_triples_are_uniform_in_uniform_windows(circuits, 20, k)


def cut_rank(edges, cut):
    rows = [sum(1 << j for i, j in edges if i == row and j >= cut) for row in range(cut)]
    basis = []
    for row in rows:
        for vector in basis:
            row = min(row, row ^ vector)
        basis += [row] if row else []
    return len(basis)


@pytest.mark.parametrize("k", [1, 3, 5])
def test_lrw_iqp_has_width_k_or_one_more_by_its_random_bit(k):
    graphs = [qubits_of(generate("lrw_iqp", seed=seed, n=30, k=k), "cz") for seed in range(10)]
    assert {max(cut_rank(edges, cut) for cut in range(30)) for edges in graphs} == {k, k + 1}


@pytest.mark.parametrize(("phases", "powers"), [("all", set(range(8))), ("odd", {1, 3, 5, 7})])
def test_lrw_iqp_draws_the_stated_powers_of_t(phases, powers):
    circuit = generate("lrw_iqp", n=100, k=2, phases=phases)
    counts = Counter((gate.name, *gate.qubits) for gate in circuit.gates)
    assert {counts["t", i] + 2 * counts["s", i] + 4 * counts["z", i] for i in range(100)} == powers
