from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import expm

from feynbench.circuits import InputError
from feynbench.generators import generate
from feynbench.generators.qaoa import regular_graph
from support.oracle import state_vector


@pytest.mark.parametrize(("n", "degree"), [(4, 3), (10, 3), (120, 3), (21, 10), (12, 9)])
def test_the_graph_is_simple_and_regular(n, degree):
    graph = nx.Graph(regular_graph(Random(0), n, degree))
    assert dict(graph.degree) == dict.fromkeys(range(n), degree)
    assert nx.number_of_selfloops(graph) == 0


def test_the_state_is_that_of_alternating_cost_and_mixer():
    circuit = generate("qaoa", n=6, p=2, seed=3)
    edges = {gate.qubits for gate in circuit.gates if gate.name == "rzz"}
    angles = list(dict.fromkeys(gate.params[0] for gate in circuit.gates if gate.params))
    spins = 1 - 2 * (np.arange(64)[:, None] >> np.arange(5, -1, -1) & 1)
    cost = sum(spins[:, u] * spins[:, v] for u, v in edges)
    mixer = np.array([[(a ^ b).bit_count() == 1 for a in range(64)] for b in range(64)])
    state = np.full(64, 1 / 8)
    for gamma, beta in np.reshape(angles, (2, 2)) / 2:
        state = expm(-1j * beta * mixer) @ (np.exp(-1j * gamma * cost) * state)
    np.testing.assert_allclose(state_vector(circuit), state, atol=1e-12)


@pytest.mark.parametrize("n", [3, 7])
def test_an_impossible_graph_is_refused(n):
    with pytest.raises(InputError, match="no 3-regular graph"):
        generate("qaoa", n=n, p=1)
