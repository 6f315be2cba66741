from math import cos, pi

import numpy as np
import pytest

from feynbench.generators import check_parameters, generate
from support.oracle import state_vector


def test_the_tree_couples_each_qubit_to_its_parent_between_kicks():
    circuit = generate("kicked_ising", lattice="tree", n=255, steps=6, theta=0.7, final_kick=True)
    kick = [("rx", (qubit,), (0.7,)) for qubit in range(255)]
    couplings = [("rzz", ((qubit - 1) // 2, qubit), (-pi / 2,)) for qubit in range(1, 255)]
    assert list(circuit.gates) == (kick + couplings) * 6 + kick


@pytest.mark.parametrize(
    ("size", "neighbours"),
    [
        ({"lattice": "chain", "n": 4}, [1, 2, 2, 1]),
        ({"lattice": "tree", "n": 6}, [2, 3, 2, 1, 1, 1]),
        ({"lattice": "grid", "grid": "2x3"}, [2, 3, 2, 2, 3, 2]),
    ],
)
def test_magnetization_after_two_kicks_has_its_closed_form(size, neighbours):
    """Each neighbour turns a qubit about Z by ∓π/2, so that ⟨Y⟩ gains Re (i cos θ)^degree."""
    theta = 0.7
    circuit = generate("kicked_ising", **size, steps=1, theta=theta, final_kick=True)
    probabilities = abs(state_vector(circuit).reshape([2] * circuit.num_qubits)) ** 2
    for qubit, degree in enumerate(neighbours):
        expected = cos(theta) ** 2 - np.sin(theta) ** 2 * ((1j * cos(theta)) ** degree).real
        assert 2 * probabilities.take(0, axis=qubit).sum() - 1 == pytest.approx(expected)


def test_a_step_is_a_kick_and_then_the_couplings():
    circuit = generate("kicked_ising", steps=2, theta=0.7)
    step = [("rx", (0.7,))] * 127 + [("rzz", (-pi / 2,))] * 144
    assert [(gate.name, gate.params) for gate in circuit.gates] == step * 2


@pytest.mark.parametrize(
    ("given", "theta"),
    [(0, 0.0), ("0.7", 0.7), (".5pi", pi / 2), ("3*pi/8", 3 * pi / 8), ("-3 π / 8", -3 * pi / 8)],
)
def test_theta_is_a_number_or_a_multiple_of_pi(given, theta):
    resolved = check_parameters("kicked_ising", {"steps": 1, "theta": given})
    assert repr(resolved["theta"]) == repr(theta)
