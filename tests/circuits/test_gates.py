import numpy as np
import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError, check_bits, decompose, gate_matrix
from support.oracle import unitary


def example(name):
    kind = GATES[name]
    return Gate(name, tuple(range(kind.num_qubits)), (0.3, -1.1, 2.5, 0.7)[: kind.num_params])


@pytest.mark.parametrize("name", GATES)
def test_matrix_is_qiskits(name):
    gate = example(name)
    expected = unitary(Circuit(len(gate.qubits), (gate,)))
    np.testing.assert_allclose(gate_matrix(gate), expected, atol=1e-14)


@pytest.mark.parametrize("name", GATES)
def test_decomposition_keeps_the_unitary(name):
    gate = example(name)
    parts = tuple(decompose([gate]))
    assert all(len(part.qubits) == 1 or part.name == "cz" for part in parts)
    size = len(gate.qubits)
    np.testing.assert_allclose(
        unitary(Circuit(size, parts)), unitary(Circuit(size, (gate,))), atol=1e-13
    )


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        (Gate("cnot", (0, 1)), "unknown gate 'cnot'"),
        (Gate("h", (0, 1)), "acts on 1"),
        (Gate("rx", (0,)), "takes 1 parameter"),
        (Gate("cz", (0, 2)), "qubit 2 is out of range"),
        (Gate("cz", (1, 1)), "twice"),
        (Gate("rx", (0,), (float("nan"),)), "finite"),
    ],
)
def test_circuit_refuses_a_bad_gate(gate, cause):
    with pytest.raises(InputError, match=f"gate 0: .*{cause}"):
        Circuit(2, (gate,))


@pytest.mark.parametrize(("bits", "cause"), [("012", "'2' is not"), ("01", "2 characters")])
def test_bad_bits_are_refused(bits, cause):
    with pytest.raises(InputError, match=cause):
        check_bits(bits, 3)
