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
    *(kind(exponent=0.3, global_shift=0.2) for kind in (cirq.CYPowGate, cirq.CCYPowGate)),
    cirq.BooleanHamiltonianGate(list("abc"), ["a ^ b", "b & c"], 0.3),
    cirq.CliffordGate.from_op_list([cirq.H(A), cirq.CX(A, C), cirq.S(B)], [A, B, C]),
    *(cirq.DiagonalGate([n**2 for n in range(8)]), cirq.ParallelGate(cirq.X**0.3, 3)),
    cirq.PauliInteractionGate(cirq.X, True, cirq.Y, False, exponent=0.3),
    cirq.PauliStringPhasorGate(cirq.DensePauliString("XIZ"), exponent_neg=0.3, exponent_pos=0.1),
    *(cirq.PhaseGradientGate(num_qubits=3, exponent=0.3), cirq.UniformSuperpositionGate(5, 3)),
    cirq.PhasedISwapPowGate(phase_exponent=0.2, exponent=0.3),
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
    original.append(cirq.measure(*sorted(original.all_qubits())))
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
        ([cirq.IdentityGate(qid_shape=[3])(cirq.LineQid(0, 3))], "has 3 levels"),
        ([cirq.measure(A, confusion_map={(0,): np.eye(2)[::-1]})], "'confusion_map' is noise"),
        ([cirq.measure_single_paulistring(cirq.X(A))], "is not unitary"),
        ([], "at least one qubit"),
    ],
)
def test_a_refusal_names_the_moment(operations, message):
    with pytest.raises(InputError, match=message):
        load(cirq.Circuit(operations))


def simulated(circuit):
    return circuit.final_state_vector(dtype=complex, ignore_terminal_measurements=True)


@pytest.mark.parametrize("value", [False, True])
def test_a_control_value_may_be_a_bool(value):
    turn = cirq.ry(0.7)(B).controlled_by(A, control_values=[value])
    nested = cirq.CircuitOperation(cirq.FrozenCircuit(turn)).controlled_by(
        C, control_values=[value]
    )
    original = cirq.Circuit(cirq.H.on_each(A, C), turn, nested)
    np.testing.assert_allclose(state_vector(load(original)), simulated(original), atol=1e-12)


def test_a_subcircuit_keeps_its_maps_and_repetitions():
    t, s = sympy.symbols("t s")
    body = cirq.FrozenCircuit(cirq.H(A), cirq.ISWAP(A, B) ** t)
    inner = cirq.CircuitOperation(body, -2, {A: C}, param_resolver={t: s})
    original = cirq.Circuit(cirq.H(B), inner)
    expected = simulated(cirq.resolve_parameters(original, {s: 0.3}))
    for values in ({s: 0.3}, cirq.ParamResolver({s: 0.3})):
        found = state_vector(load(original, parameters=values))
        np.testing.assert_allclose(found, expected, atol=1e-12)


class MinusOne(cirq.Gate):
    def _num_qubits_(self):
        return 9

    def _apply_unitary_(self, args):
        return -args.target_tensor

    def _decompose_(self, qubits):
        return cirq.I.on_each(qubits)


def test_a_wide_gate_keeps_the_phase_that_its_decomposition_drops():
    original = cirq.Circuit(MinusOne().on(*cirq.LineQubit.range(9)))
    assert state_vector(load(original))[0] == pytest.approx(-1)


def test_an_inverted_measurement_flips_its_qubit():
    original = cirq.Circuit(cirq.ry(0.4)(A), cirq.measure(A, B, invert_mask=(False, True)))
    np.testing.assert_allclose(state_vector(load(original)), simulated(original), atol=1e-12)


@pytest.mark.parametrize(("measured", "bits"), [((B, A), (1, 0)), ((B,), (1,))])
def test_a_measurement_keeps_its_qubits_in_their_order(measured, bits):
    assert load(cirq.Circuit(cirq.CZ(A, B), cirq.measure(*measured))).measurements.bits == bits


def test_the_order_of_keys_does_not_matter():
    circuit = cirq.Circuit(cirq.measure(B), cirq.H(A), cirq.measure(A))
    assert load(circuit).measurements.bits == (0, 1)
