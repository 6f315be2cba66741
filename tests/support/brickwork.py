"""A deep Clifford brickwork with a few T gates: wide, and suited to slices by parities."""

import random

from feynbench.circuits import Circuit, Gate

_CLIFFORDS = [("h",), ("s", "h"), ("h", "s"), ("sx",), ("s", "sx"), ("sx", "s")]


def doped_brickwork(qubits, t_gates, seed=0):
    rng, gates = random.Random(seed), []
    doped = set(rng.sample(range(qubits * qubits), t_gates))
    for layer in range(qubits):
        for qubit in range(qubits):
            names = rng.choice(_CLIFFORDS) + ("t",) * (layer * qubits + qubit in doped)
            gates += [Gate(name, (qubit,)) for name in names]
        gates += [Gate("cz", (qubit, qubit + 1)) for qubit in range(layer % 2, qubits - 1, 2)]
    return Circuit(qubits, (*gates, *(Gate("h", (qubit,)) for qubit in range(qubits))))
