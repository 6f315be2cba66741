from collections import Counter
from random import Random

import numpy as np
import pytest

from feynbench.generators import generate
from feynbench.generators.quantum_volume import haar_unitary


@pytest.mark.parametrize(("n", "depth", "layers"), [(6, None, 6), (7, 3, 3), (2, 1, 1)])
def test_each_layer_pairs_the_qubits(n, depth, layers):
    gates = generate("quantum_volume", n=n, depth=depth).gates
    assert len(gates) == len({gate.params for gate in gates}) == layers * (n // 2)
    for first in range(0, len(gates), n // 2):
        layer = gates[first : first + n // 2]
        assert len({qubit for gate in layer for qubit in gate.qubits}) == n // 2 * 2


def test_all_pairs_are_equally_likely():
    counts = Counter(gate.qubits for gate in generate("quantum_volume", n=3, depth=600).gates)
    assert len(counts) == 6
    assert all(abs(count - 100) < 40 for count in counts.values())


def test_the_gates_have_the_moments_of_the_haar_measure():
    """E|tr U|^2k = k! for k ≤ 4, E[U] = E[U_ij²] = 0, and E|U_ij|⁴ = 2/(4·5)."""
    rng = Random(1)
    gates = np.array([haar_unitary(rng, 4) for _ in range(2000)]).view(complex).reshape(-1, 4, 4)
    assert abs(gates @ gates.conj().transpose(0, 2, 1) - np.eye(4)).max() < 1e-15
    traces = abs(np.trace(gates, axis1=1, axis2=2))
    assert np.mean(traces**2) == pytest.approx(1, abs=0.1)
    assert np.mean(traces**4) == pytest.approx(2, abs=0.4)
    assert abs(gates.mean(axis=0)).max() < 0.04
    assert abs((gates**2).mean(axis=0)).max() < 0.03
    assert (abs(gates) ** 4).mean(axis=0) == pytest.approx(0.1, abs=0.013)
