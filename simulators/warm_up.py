"""Circuits from no benchmark's family, on which simulators warm up outside the clock."""

import random
from collections.abc import Sequence

from feynbench.circuits import GATES, Circuit, Gate, params_from_angles


def warm_up_circuit(num_qubits: int, num_gates: int, names: Sequence[str] = ()) -> Circuit:
    """A random circuit of the gates `names`, or of all gates."""
    rng = random.Random(num_gates)
    gates = []
    for name in rng.choices(names or tuple(GATES), k=num_gates):
        kind = GATES[name]
        qubits = tuple(rng.sample(range(num_qubits), kind.num_qubits))
        gates.append(Gate(name, qubits, params_from_angles(name, rng.random)))
    return Circuit(num_qubits, tuple(gates))


def _ring(size: int) -> Circuit:
    hadamards = [Gate("h", (qubit,)) for qubit in range(size)]
    phases = [Gate("t", (qubit,)) for qubit in range(size)]
    edges = [Gate("cz", (qubit, (qubit + 1) % size)) for qubit in range(size)]
    return Circuit(size, (*hadamards, *phases, *edges, *hadamards))


PRIMING_CIRCUIT = _ring(5)
"""Every simulator primes on this: the smallest ring that feynrank cannot reduce away."""
PRIMING_BITS = "0" * PRIMING_CIRCUIT.num_qubits
