from random import Random

import numpy as np
import pytest

import feynbench
from feynbench.simulators import Resources, load_simulator
from feynbench.simulators.outcomes.in_blocks import Schedule, sample_in_blocks
from feynbench.simulators.outcomes.stabilizer_start import draw_stabilizer_state
from support.oracle import state_vector
from support.strategies import random_circuit

CLIFFORDS = ("h", "s", "sdg", "x", "y", "z", "sx", "cx", "cy", "cz", "swap", "iswap")


@pytest.mark.parametrize("seed", range(60))
def test_the_draws_are_the_outcomes_of_the_state(seed):
    circuit = random_circuit(seed, 5, 3 + seed, CLIFFORDS)
    drawn = draw_stabilizer_state(circuit.gates, 5, 800, Random(seed))
    expected = {f"{index:05b}" for index in np.flatnonzero(np.abs(state_vector(circuit)) > 1e-9)}
    assert {f"{string:05b}"[::-1] for string in drawn} == expected


def test_the_shots_of_a_rotated_graph_state_have_its_cross_entropy(monkeypatch):
    monkeypatch.setattr("feynbench.simulators.outcomes.in_blocks._most_open", lambda *_: 4)
    circuit, shots = feynbench.generate("graph_state", n=10, depth=7), 4000
    schedule = Schedule.of(circuit, shots, Resources())
    assert (schedule.product_state, len(schedule.stages)) == (None, 4)
    drawn = sample_in_blocks(load_simulator("feynrank"), circuit, shots, 0, Resources()).shots
    p = np.abs(state_vector(circuit)) ** 2
    scores = p[[int(shot, 2) for shot in drawn]]
    assert abs(scores.mean() - p @ p) < 4 * scores.std() / shots**0.5
