import numpy as np
import pytest

from feynbench.circuits import GATES, Circuit, gate_matrix
from feynbench.circuits.controls import PHASE
from feynbench.circuits.naming import gates_of_matrix
from support.oracle import unitary
from support.strategies import example_gate

SMALL = [name for name, kind in GATES.items() if kind.num_qubits <= 2]
NAMED = ["p", "rx", "ry", "rz", "cp", "crx", "cry", "crz", "rxx", "ryy", "rzz", "fsim"]


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize("factor", [1, -1, np.exp(0.4j)])
def test_the_gates_have_the_matrix(name, factor):
    gate = example_gate(name)
    matrix = factor * np.array(gate_matrix(gate))
    first, *phases = gates_of_matrix(matrix.tolist(), gate.qubits)
    assert {phase.name for phase in phases} <= {PHASE}
    circuit = Circuit(len(gate.qubits), [first], sum(phase.params[0] for phase in phases))
    np.testing.assert_allclose(unitary(circuit), matrix, atol=1e-13)
    if factor == 1 and (name in NAMED or not gate.params):
        assert (first.name, phases) == (name, [])
