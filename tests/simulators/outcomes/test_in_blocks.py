from array import array
from collections import Counter
from dataclasses import dataclass, replace
from random import Random

import numpy as np
import pytest
from scipy.stats import chisquare

from feynbench.circuits import GATES, Circuit, Gate
from feynbench.generators import generate
from feynbench.harness.checks.referee import Referee
from feynbench.simulators import OutOfReachError, PackedValues, Resources, load_simulator, sample
from feynbench.simulators.outcomes import in_blocks
from feynbench.simulators.outcomes.block_schedule import stages
from feynbench.simulators.outcomes.draws import draw_indices
from support.distributions import assert_drawn_from
from support.strategies import random_circuit

MOSTLY_CLASSICAL = ("x", "t", "cx", "cz", "ccx", "iswap", "cswap", "cp", "ry")


@dataclass
class StateVectorPlan:
    circuit: Circuit
    bits: str
    predicted_s: float

    def with_bits(self, bits):
        assert [bit == "." for bit in bits] == [bit == "." for bit in self.bits]
        return replace(self, bits=bits)

    def run_slices(self):
        return Referee().amplitudes(self.circuit, self.bits, Resources())


class Planner:
    def __init__(self, predict=lambda circuit: 0.0):
        self.predict, self.plans = predict, 0

    def plan_batch(self, circuit, bits, resources, uses):
        self.plans += 1
        return StateVectorPlan(circuit, bits, self.predict(circuit))


@pytest.mark.parametrize("names", [tuple(GATES), MOSTLY_CLASSICAL])
@pytest.mark.parametrize("seed", range(8))
def test_small_blocks_follow_the_state_vector(monkeypatch, names, seed):
    monkeypatch.setattr(in_blocks, "_most_open", lambda *_: 2 + seed % 3)
    circuit, planner = random_circuit(seed, 5, 30, names), Planner()
    fractions = []
    samples = sample(planner, circuit, 5000, seed, Resources(progress=fractions.append))
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)
    assert_drawn_from(circuit, samples.shots)
    assert planner.plans == samples.details["blocks"] > 0


def test_a_deep_grid_takes_a_few_blocks_of_the_size_asked_for():
    schedule = stages(generate("grcs", seed=0, grid="7x7", depth=24).gates, 14)
    assert len(schedule) <= 10
    assert max(len(stage.open_qubits) for stage in schedule) == 14


def test_a_product_state_and_permutations_need_no_batch():
    ghz = Circuit(90, [Gate("h", (0,)), *(Gate("cx", (q, q + 1)) for q in range(89))])
    planner = Planner()
    assert set(sample(planner, ghz, 100, 0, Resources()).shots) == {"0" * 90, "1" * 90}
    assert planner.plans == 0


def test_a_hopeless_last_block_is_refused_before_the_others_are_run(monkeypatch):
    monkeypatch.setattr(in_blocks, "_most_open", lambda *_: 2)
    circuit = random_circuit(0, 6, 120, ("cz", "t"))
    last_size = max(len(prefix.gates) for prefix in prefixes_of(circuit))
    planner = Planner(lambda prefix: 1e9 if len(prefix.gates) == last_size else 1.0)
    with pytest.raises(OutOfReachError, match="raise the time limit"):
        sample(planner, circuit, 1, 0, Resources(time_s=60))
    assert planner.plans == 2 < len(prefixes_of(circuit))


def prefixes_of(circuit):
    seen = []
    sample(Planner(lambda prefix: seen.append(prefix) or 0.0), circuit, 1, 0, Resources())
    return seen


@pytest.mark.parametrize("size", [2, 8, 64])
def test_indices_are_drawn_by_their_squares_however_small(size):
    values = np.random.default_rng(size).uniform(0.5, 2, 2 * size)
    packed = PackedValues(array("d", values * 1e-170))
    counts = Counter(draw_indices(packed, 20_000, Random(0)))
    assert counts == draw_indices(list(packed), 20_000, Random(0))
    weights = abs(values.view(complex)) ** 2
    observed = [counts[index] for index in range(size)]
    assert chisquare(observed, 20_000 * weights / weights.sum()).pvalue > 1e-4


@pytest.mark.parametrize("value", [0, float("nan")])
def test_a_batch_without_a_distribution_is_an_error(value):
    with pytest.raises(ArithmeticError, match="norm"):
        draw_indices([value, 0j], 1, Random(0))


@pytest.mark.parametrize("names", [tuple(GATES), MOSTLY_CLASSICAL])
@pytest.mark.parametrize("seed", range(4))
def test_feynranks_reused_plans_follow_the_state_vector(monkeypatch, names, seed):
    monkeypatch.setattr(in_blocks, "_most_open", lambda *_: 2 + seed % 2)
    circuit = random_circuit(seed, 5, 40, names)
    samples = sample(load_simulator("feynrank"), circuit, 5000, seed, Resources())
    assert_drawn_from(circuit, samples.shots)
    assert samples.details["blocks"] > 1
