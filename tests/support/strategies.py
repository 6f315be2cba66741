"""Random circuits, for hypothesis and from a seed."""

import random
from itertools import cycle
from math import pi

from hypothesis import strategies as st

from feynbench.circuits import GATES, Circuit, Gate, params_from_angles

CLIFFORD_T_TOFFOLI = (
    *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "sw"),
    *("cx", "cy", "cz", "ch", "swap", "iswap", "ccx", "ccz", "cswap"),
)


def example_gate(name, qubits=None):
    """The gate at angles that are unrelated to π, on the first qubits unless others are given."""
    angles = cycle((0.3, -1.1, 2.5, 0.7, 1.9, -0.45, 0.85))
    qubits = range(GATES[name].num_qubits) if qubits is None else qubits
    return Gate(name, tuple(qubits), params_from_angles(name, angles.__next__))


def random_circuit(seed, num_qubits, num_gates, names=tuple(GATES)):
    """Half of the angles are multiples of π/4, where simulators take special paths."""
    rng = random.Random(seed)
    names = [name for name in names if GATES[name].num_qubits <= num_qubits]

    def angle():
        return rng.randrange(-8, 9) * pi / 4 if rng.random() < 0.5 else rng.uniform(-7, 7)

    def gate(name):
        kind = GATES[name]
        qubits = tuple(rng.sample(range(num_qubits), kind.num_qubits))
        return Gate(name, qubits, params_from_angles(name, angle))

    # A third of the gates are H, or most amplitudes would be zero.
    chosen = ["h" if rng.random() < 1 / 3 else rng.choice(names) for _ in range(num_gates)]
    return Circuit(num_qubits, tuple(map(gate, chosen)), angle())


@st.composite
def circuits_with_bits(draw, names=tuple(GATES), max_qubits=6, max_gates=40):
    num_qubits = draw(st.integers(1, max_qubits))
    seed, num_gates = draw(st.integers(0, 2**32)), draw(st.integers(0, max_gates))
    bits = draw(st.text("01", min_size=num_qubits, max_size=num_qubits))
    return random_circuit(seed, num_qubits, num_gates, names), bits
