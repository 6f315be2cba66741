from collections import Counter

import numpy as np
import pytest

import feynbench
from feynbench.generators import generate
from support.oracle import state_vector


def test_a_graph_state_is_clifford_until_it_is_rotated_or_doped():
    sizes = np.abs(state_vector(generate("graph_state", n=8, basis="z"))) ** 2
    assert len({round(size, 9) for size in sizes} - {0}) == 1
    doped = generate("graph_state", n=8, depth=6, t_gates=11, basis="z")
    assert Counter(gate.name for gate in doped.gates)["t"] == 11
    assert Counter(gate.name for gate in doped.gates)["cz"] == 3 * 4 + 3 * 3


def test_the_rotated_basis_is_equally_far_from_x_y_and_z():
    rotation = tuple(
        gate for gate in generate("graph_state", n=2).gates[-8:] if gate.qubits == (0,)
    )
    for names in ((), ("h",), ("h", "s")):
        circuit = feynbench.Circuit(1, (*(feynbench.Gate(name, (0,)) for name in names), *rotation))
        assert abs(feynbench.expectation(circuit, "Z0")) == pytest.approx(3**-0.5)


def test_the_hypercube_joins_each_pair_of_neighbouring_blocks_once():
    circuit = generate("hypercube_iqp", n=48)
    links = [gate.qubits for gate in circuit.gates if gate.name == "cx"]
    assert len(set(map(frozenset, links))) == len(links) == 3 * 32
    assert all(a % 3 == b % 3 and (a // 3 ^ b // 3).bit_count() == 1 for a, b in links)
    assert Counter(gate.name for gate in circuit.gates)["ccz"] == 16 * 5


def test_an_amplitude_of_the_hypercube():
    circuit = generate("hypercube_iqp", n=12, rounds=2, seed=1)
    assert feynbench.amplitudes(circuit, "." * 12).ravel() == pytest.approx(state_vector(circuit))


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("hypercube_iqp", {"n": 36}, "3 times a power"),
        ("graph_state", {"n": 3, "t_gates": 10}, "9 places"),
    ],
)
def test_impossible_sizes_are_refused(family, parameters, message):
    with pytest.raises(feynbench.InputError, match=message):
        generate(family, **parameters)
