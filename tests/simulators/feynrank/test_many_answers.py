"""Lists, terms and shots, whether they share one state vector or not."""

import random
from time import perf_counter

import numpy as np
import pytest
from qiskit.quantum_info import Pauli, Statevector

from feynbench.generators import generate
from feynbench.harness.tasks.observables import checked_observable
from feynbench.simulators import Resources
from feynbench.simulators.estimate import Inquiry
from feynbench.simulators.feynrank import FeynRank
from support.distributions import exact_probability
from support.oracle import state_vector

DEEP = generate("quantum_volume", n=14, depth=14)


@pytest.fixture(scope="module")
def state():
    return state_vector(DEEP)


def random_strings(count, pattern):
    rng = random.Random(count)
    return ["".join(rng.choice("01") if c == "." else c for c in pattern) for _ in range(count)]


def estimate(circuit, **question):
    return FeynRank().estimate(circuit, Inquiry(**question), Resources())


@pytest.mark.parametrize("pattern", ["." * 14, "..01..1...0.0."])
@pytest.mark.parametrize("count", [1, 2, 40, 3000])
@pytest.mark.parametrize("most_open", [14, 11])
def test_a_list_is_right_with_any_open_qubits(state, count, pattern, most_open, monkeypatch):
    monkeypatch.setattr("feynbench.simulators.feynrank.planner.most_open", lambda _: most_open)
    strings = random_strings(count, pattern)
    batch = FeynRank().amplitudes(DEEP, strings, Resources())
    expected = [state[int(string, 2)] for string in strings]
    assert np.array(batch.values) * 2.0**batch.exponent == pytest.approx(expected, abs=1e-13)


def test_a_long_list_costs_no_more_than_the_whole_state():
    listed, whole = (estimate(DEEP, bits=b) for b in (random_strings(1000, "." * 14), "." * 14))
    assert listed.method == "1 run of one plan with 14 open qubits"
    assert listed.log2_cost < whole.log2_cost + 0.26


def test_the_strings_of_a_wide_circuit_run_one_by_one():
    found = estimate(generate("grcs", grid="7x7", depth=12), bits=random_strings(50, "." * 49))
    assert found.method == "50 runs of one plan"


def test_the_times_of_runs_on_threads_are_not_added_up():
    circuit, began = generate("grcs", grid="7x7", depth=22), perf_counter()
    batch = FeynRank().amplitudes(circuit, random_strings(40, "." * 49), Resources(threads=2))
    assert batch.plan_s + batch.contract_s <= perf_counter() - began


def test_many_terms_with_wide_cones_share_one_state(state):
    rng = random.Random(0)
    terms = {"".join(rng.choices("IIXYZ", k=14)): rng.uniform(0.1, 1) for _ in range(30)}
    text = " + ".join(
        f"{weight} " + " ".join(f"{p}{q}" for q, p in enumerate(paulis) if p != "I")
        for paulis, weight in terms.items()
    )
    observable = checked_observable(DEEP, text)
    # Qubit 0 is the highest bit of the state's index, as is the first letter of Qiskit's Pauli.
    values = [w * Statevector(state).expectation_value(Pauli(p)).real for p, w in terms.items()]
    found = FeynRank().expectation(DEEP, observable, Resources())
    assert "one state vector" in estimate(DEEP, observable=observable).method
    assert abs(found - sum(values)) < 1e-12
    assert 0 < found.rounding_error < 1e-9


def test_narrow_cones_need_no_state():
    circuit = generate("kicked_ising", lattice="chain", n=20, steps=2, theta=0.7)
    assert "light cone" in estimate(circuit, observable=checked_observable(circuit, "Z9")).method


@pytest.mark.parametrize("bits", ["0" + "." * 13, "01.1.0....1..0", "01101011010.00"])
def test_a_marginal_of_a_deep_circuit_is_no_wider_than_its_state(bits):
    found = FeynRank().probability(DEEP, bits, Resources())
    assert float(found) == pytest.approx(exact_probability(DEEP, bits), rel=1e-11)
    assert found.details["width"] <= 15


def test_shots_from_one_state_have_its_distribution(state):
    shots = FeynRank().sample(DEEP, 20_000, 1, Resources())
    assert shots.details["blocks"] == 1
    probabilities = np.abs(state) ** 2
    scores = probabilities[[int(shot, 2) for shot in shots.shots]]
    mean = probabilities @ probabilities
    deviation = np.sqrt((probabilities @ probabilities**2 - mean**2) / len(scores))
    assert abs(scores.mean() - mean) < 4 * deviation
    assert FeynRank().sample(DEEP, 20_000, 1, Resources()).shots == shots.shots
