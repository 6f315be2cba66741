import cirq
import numpy as np
import pytest
import sympy

from feynbench.circuits import Circuit, Gate, InputError, load
from support.oracle import state_vector, unitary

A, B, C = cirq.LineQubit.range(3)
GATES = [
    *(cirq.H, cirq.T, cirq.Y**0.5, cirq.X**0.3, cirq.rz(0.4), cirq.H**0.2, cirq.CZ**0.7),
    *(cirq.CNOT, cirq.SWAP**0.3, cirq.ISWAP**-0.5, cirq.ZZ**0.3, cirq.XX**0.1, cirq.YY**0.6),
    *(cirq.FSimGate(1.5, 0.5), cirq.PhasedFSimGate(0.1, 0.2, 0.3, 0.4, 0.5), cirq.ms(0.3)),
    *(cirq.PhasedXZGate(x_exponent=0.2, z_exponent=0.3, axis_phase_exponent=0.4), cirq.CCX),
    *(cirq.CCZ**0.3, cirq.CCX**0.5, cirq.CSWAP, cirq.QuantumFourierTransformGate(3)),
    cirq.ThreeQubitDiagonalGate([0.1 * n**2 + 1 for n in range(8)]),
    cirq.MatrixGate(cirq.testing.random_unitary(8, random_state=1)),
    cirq.ry(0.3).controlled(3, control_values=[1, 0, (0, 1)]),
    cirq.ISWAP.controlled(2, control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
    cirq.DensePauliString("XYZ", coefficient=1j),
    cirq.QubitPermutationGate([2, 0, 1]),
]


@pytest.mark.parametrize("gate", GATES, ids=range(len(GATES)))
def test_gates_keep_their_matrix(gate):
    original = cirq.Circuit(gate.on(*cirq.LineQubit.range(gate.num_qubits())[::-1]))
    np.testing.assert_allclose(unitary(load(original)), original.unitary(), atol=1e-11)


@pytest.mark.parametrize("seed", range(5))
def test_random_circuits_give_cirqs_state_with_its_phase(seed):
    domain = {gate: gate.num_qubits() for gate in GATES[:21]}
    qubits = cirq.GridQubit.rect(2, 3)
    original = cirq.testing.random_circuit(qubits, 8, 0.9, domain, random_state=seed)
    original.append(cirq.global_phase_operation(np.exp(0.3j)))
    expected = original.final_state_vector(dtype=complex)
    original.append(cirq.measure(*original.all_qubits()))
    np.testing.assert_allclose(state_vector(load(original.freeze())), expected, atol=1e-12)


def test_gates_get_their_names_and_symbols_their_values():
    twice = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.CZ(A, C)), repetitions=2)
    original = cirq.Circuit(cirq.reset(C), cirq.X(C) ** sympy.Symbol("t"), twice.with_tags("tag"))
    gates = (Gate("sx", (1,)), Gate("cz", (0, 1)), Gate("cz", (0, 1)))
    assert load(original, parameters={"t": 0.5}) == Circuit(2, gates)


def test_a_subcircuit_under_a_control():
    inner = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.H(A), cirq.ISWAP(A, B)))
    original = cirq.Circuit(inner.controlled_by(C))
    np.testing.assert_allclose(unitary(load(original)), original.unitary(), atol=1e-12)


@pytest.mark.parametrize(
    ("operations", "message"),
    [
        ([cirq.H(A), cirq.depolarize(0.1)(A)], "moment 1: 'depolarize.*' is not unitary"),
        ([cirq.measure(A, key="m"), cirq.X(B).with_classical_controls("m")], "is not unitary"),
        ([cirq.measure(A), cirq.X(A)], "'x' follows a 'measure'"),
        ([cirq.IdentityGate(qid_shape=[3])(cirq.LineQid(0, 3))], "has 3 levels"),
        ([], "at least one qubit"),
    ],
)
def test_a_refusal_names_the_moment(operations, message):
    with pytest.raises(InputError, match=message):
        load(cirq.Circuit(operations))
