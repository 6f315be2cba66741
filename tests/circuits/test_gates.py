import numpy as np
import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError, check_bits, gate_matrix
from support.oracle import unitary
from support.strategies import example_gate


@pytest.mark.parametrize("name", GATES)
def test_matrix_is_qiskits(name):
    gate = example_gate(name)
    expected = unitary(Circuit(len(gate.qubits), (gate,)))
    np.testing.assert_allclose(gate_matrix(gate), expected, atol=1e-14)


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        (Gate("cnot", (0, 1)), "unknown gate 'cnot'"),
        (Gate("h", (0, 1)), "acts on 1"),
        (Gate("rx", (0,)), "takes 1 parameter"),
        (Gate("cz", (0, 2)), "qubit 2 is out of range"),
        (Gate("cz", (1, 1)), "twice"),
        (Gate("rx", (0,), (float("nan"),)), "finite"),
        (Gate("unitary1", (0,), (1, 0, 0, 0, 0, 0, 0.5, 0)), "not unitary: M†M is 7.5e-01"),
        (Gate("unitary1", (0,), (1, 0, 0, 0, 0, 0, 0.707107, 0.707107)), "Give all digits"),
        (Gate("unitary1", (0,), (1e300,) * 8), "not unitary"),
    ],
)
def test_circuit_refuses_a_bad_gate(gate, cause):
    with pytest.raises(InputError, match=f"gate 0: .*{cause}"):
        Circuit(2, (gate,))


@pytest.mark.parametrize(("bits", "cause"), [("012", "'2' is not"), ("01", "2 characters")])
def test_bad_bits_are_refused(bits, cause):
    with pytest.raises(InputError, match=cause):
        check_bits(bits, 3)
