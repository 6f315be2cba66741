import numpy as np
import pytest

from feynbench.circuits import GATES, Circuit, Gate, decompose, inverse, write_qasm
from feynbench.circuits.decompose import BASIC_GATES
from feynbench.simulators import Resources, load_simulator
from support.oracle import unitary
from support.strategies import example_gate


@pytest.mark.parametrize("name", GATES)
def test_decomposition_keeps_the_unitary(name):
    gate = example_gate(name)
    parts = tuple(decompose([gate]))
    assert {part.name for part in parts} <= BASIC_GATES
    size = len(gate.qubits)
    np.testing.assert_allclose(
        unitary(Circuit(size, parts)), unitary(Circuit(size, (gate,))), atol=1e-13
    )


def test_fsim_is_two_parity_rotations_and_a_controlled_phase():
    parts = decompose([Gate("fsim", (0, 1), (1.5, 0.5))], keep={"rzz", "cp"})
    expected = [("rzz", (1.5,)), ("rzz", (1.5,)), ("cp", (-0.5,))]
    assert [(name, params) for name, qubits, params in parts if qubits[1:]] == expected


@pytest.mark.parametrize("name", GATES)
def test_inverse_is_the_adjoint(name):
    gate = example_gate(name)
    size = len(gate.qubits)
    expected = unitary(Circuit(size, [gate])).conj().T
    np.testing.assert_allclose(unitary(Circuit(size, inverse([gate]))), expected, atol=1e-13)


def amplitude_by(name):
    simulator = load_simulator(name)
    return lambda circuit: simulator.amplitude(circuit, "00", Resources())


USES = {
    "decompose": lambda circuit: list(decompose(circuit.gates)),
    "inverse": lambda circuit: list(inverse(circuit.gates)),
    "write_qasm": write_qasm,
    "feynmandd": lambda circuit: amplitude_by("feynmandd")(circuit),
    "feynrank": lambda circuit: amplitude_by("feynrank")(circuit),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("like", ["h", "rx", "cx", "rzz"])
def test_a_gate_cannot_be_half_added(monkeypatch, like, use):
    monkeypatch.setitem(GATES, "novel", GATES[like])
    with pytest.raises(NotImplementedError, match="'novel' has no rule"):
        USES[use](Circuit(2, [example_gate("novel")]))
