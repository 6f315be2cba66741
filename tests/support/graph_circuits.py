"""Circuits whose variable graph is a chosen graph."""

import random
from itertools import combinations

from feynbench.circuits import Circuit, Gate


def graph_circuit(edges, angles):
    """Its amplitude at 0…0 is 2^−n Σ_x e^(i·angles·x) (−1)^(edges within x)."""
    layer = [Gate("h", (qubit,)) for qubit in range(len(angles))]
    phases = [Gate("p", (qubit,), (angle,)) for qubit, angle in enumerate(angles)]
    return Circuit(len(angles), (*layer, *(Gate("cz", edge) for edge in edges), *phases, *layer))


def layered_circuit(seed, num_qubits, layers, density):
    """Random rotations between random graphs of CZ. Little of it reduces."""
    rng = random.Random(seed)
    gates = []
    for _ in range(layers):
        pairs = combinations(range(num_qubits), 2)
        gates += [Gate("cz", pair) for pair in pairs if rng.random() < density]
        for qubit in range(num_qubits):
            gates += [Gate("p", (qubit,), (rng.uniform(-3, 3),)), Gate("h", (qubit,))]
    return Circuit(num_qubits, tuple(gates))
