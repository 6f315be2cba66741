import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    InverseModifier,
    Parameter,
    ParameterVector,
    PowerModifier,
)
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit import library as lib
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import (
    Operator,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_unitary,
)
from qiskit.synthesis import QDrift

from feynbench.circuits import Circuit, Gate, InputError, InputWarning, load
from support.oracle import state_vector, unitary


@pytest.mark.parametrize("seed", range(10))
def test_random_circuits_give_qiskits_state_with_its_phase(seed):
    original = random_circuit(5, 6, max_operands=4, seed=seed)
    original.global_phase = 0.1 * seed
    expected = Statevector(original).reverse_qargs().data
    original.measure_all()
    np.testing.assert_allclose(state_vector(load(original)), expected, atol=1e-13)


def custom(name="mine"):
    body = QuantumCircuit(2, global_phase=0.3, name=name)
    body.ry(0.4, 0)
    body.ecr(1, 0)
    return body.to_gate()


class Mismatched(QiskitGate):
    """Its definition lacks the phase of its matrix."""

    def _define(self):
        self.definition = QuantumCircuit(1)

    def __array__(self, dtype=None, copy=None):
        return 1j * np.eye(2)


OPERATIONS = {
    "matrix and definition": lambda: Mismatched("mine", 1, []),
    "inverse clifford": lambda: AnnotatedOperation(
        random_clifford(2, seed=1), [ControlModifier(1, 0), InverseModifier()]
    ),
    "qdrift": lambda: lib.PauliEvolutionGate(
        SparsePauliOp(["XI", "IX", "XX"], [0.5, 0.8, 0.3]), 1.0, synthesis=QDrift(seed=1)
    ),
    "multiplexer": lambda: lib.UCGate([random_unitary(2, seed).data for seed in range(4)]),
    "linear": lambda: lib.LinearFunction([[1, 1, 0], [0, 1, 0], [1, 0, 1]]),
    "adder": lambda: lib.ModularAdderGate(2),
    "open controls": lambda: lib.CCXGate(ctrl_state=1),
    "open cu": lambda: lib.CUGate(0.1, 0.2, 0.3, 0.4, ctrl_state=0),
    "controlled cu": lambda: lib.CUGate(0.1, 0.2, 0.3, 0.4).control(1, annotated=False),
    "controlled u": lambda: lib.UGate(0.1, 0.2, 0.3).control(2, annotated=False),
    "mcx": lambda: lib.MCXGate(5, ctrl_state=0b10110),
    "mcphase": lambda: lib.MCPhaseGate(0.3, 3),
    "mcmt": lambda: lib.MCMTGate(lib.HGate(), 2, 2),
    "a standard name": lambda: custom("cx"),
    "controlled custom": lambda: custom().control(2, ctrl_state=2, annotated=False),
    "annotated": lambda: AnnotatedOperation(
        custom(), [PowerModifier(2), ControlModifier(2, 1), InverseModifier()]
    ),
    "root": lambda: AnnotatedOperation(custom(), [PowerModifier(0.3), InverseModifier()]),
    "inverse root": lambda: AnnotatedOperation(
        lib.ZGate(), [PowerModifier(0.5), InverseModifier()]
    ),
    "phase": lambda: lib.GlobalPhaseGate(0.7),
    **{f"matrix {n}": lambda n=n: lib.UnitaryGate(random_unitary(2**n, n)) for n in (1, 2, 3)},
    "controlled matrix": lambda: lib.UnitaryGate(random_unitary(4, 0)).control(1, annotated=False),
    "qft": lambda: lib.QFTGate(4),
    "diagonal": lambda: lib.DiagonalGate(list(np.exp(1j * np.arange(8) ** 2))),
    "permutation": lambda: lib.PermutationGate([2, 0, 1]),
    "pauli": lambda: lib.PauliGate("XYZ"),
    "clifford": lambda: random_clifford(3, seed=0),
    "evolution": lambda: lib.PauliEvolutionGate(SparsePauliOp(["XX", "ZZ", "II"]), 0.3),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_library_gates_keep_their_matrix(name):
    operation = OPERATIONS[name]()
    original = QuantumCircuit(operation.num_qubits + 1)
    original.append(operation, range(operation.num_qubits, 0, -1))
    expected = Operator(original).reverse_qargs().data
    np.testing.assert_allclose(unitary(load(original)), expected, atol=1e-11)


def test_qubits_keep_their_numbers_and_gates_their_names():
    original = QuantumCircuit(QuantumRegister(1), QuantumRegister(2))
    original.reset(2)
    original.rzz(0.5, 2, 0)
    original.delay(10, 1)
    with original.for_loop(range(1, 3)) as i:
        original.rx(i / 2, 1)
    rotations = (Gate("rx", (1,), (0.5,)), Gate("rx", (1,), (1.0,)))
    assert load(original) == Circuit(3, (Gate("rzz", (2, 0), (0.5,)), *rotations))


def test_a_wide_permutation_is_swaps():
    original = QuantumCircuit(40)
    original.append(lib.PermutationGate(range(39, -1, -1)), range(40))
    assert [gate.name for gate in load(original).gates] == ["swap"] * 20


def test_initialize_prepares_its_state():
    original = QuantumCircuit(2)
    original.initialize([0.6, 0.8j, 0, 0])
    np.testing.assert_allclose(state_vector(load(original)), [0.6, 0, 0.8j, 0], atol=1e-12)


def test_parameters_are_given_by_name():
    theta = Parameter("θ")
    original = QuantumCircuit(1, global_phase=theta)
    original.rx(2 * theta, 0)
    assert load(original, parameters={"θ": 0.25}) == Circuit(1, (Gate("rx", (0,), (0.5,)),), 0.25)
    with pytest.raises(InputError, match="the parameter 'θ' has no value"):
        load(original)


def test_a_product_formula_is_announced():
    original = QuantumCircuit(1)
    original.append(lib.PauliEvolutionGate(SparsePauliOp(["X", "Z"]), 0.3), [0])
    with pytest.warns(InputWarning, match="product formula"):
        load(original)


def aer(module):
    return pytest.importorskip(f"qiskit_aer.{module}")


def endless(circuit):
    with circuit.for_loop(range(10**12)):
        circuit.x(0)


@pytest.mark.parametrize(
    ("extend", "message"),
    [
        (lambda c: c.append(QiskitGate("h", 1, []), [0]), "neither a definition nor a matrix"),
        (lambda c: c.append(aer("library").SetStatevector([0, 1]), [0]), "replaces the state"),
        (lambda c: c.append(aer("noise").depolarizing_error(0.1, 1), [0]), "is not unitary"),
        (lambda c: c.store(c.clbits[0], True), "'store' into a classical bit"),
        (endless, "too many gates"),
    ],
)
def test_a_refusal_names_the_instruction(extend, message):
    original = QuantumCircuit(1, 1)
    original.h(0)
    extend(original)
    with pytest.raises(InputError, match=message):
        load(original)


def test_every_standard_gate_keeps_its_matrix():
    rng = np.random.default_rng(0)
    for gate in lib.get_standard_gate_name_mapping().values():
        if isinstance(gate, QiskitGate):
            original = QuantumCircuit(4)
            bound = gate.base_class(*rng.uniform(-9, 9, len(gate.params)))
            original.append(bound, rng.permutation(4)[: gate.num_qubits].tolist())
            expected = Operator(original).reverse_qargs().data
            np.testing.assert_allclose(unitary(load(original)), expected, atol=1e-12)


def test_parameters_are_given_as_qiskit_binds_them():
    v, a = ParameterVector("v", 11), Parameter("a")
    original = QuantumCircuit(1)
    for parameter in (*v, a):
        original.rx(parameter, 0)
    values = np.arange(12) / 7
    expected = load(original.assign_parameters(values))
    by_object = dict(zip(original.parameters, values, strict=True))
    for given in (
        values,
        list(values),
        by_object,
        {a: 0, v: values[1:]},
        {"a": 0, "v": values[1:]},
    ):
        assert load(original, parameters=given) == expected


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([0], "not a finite real number"),
        ([1, 2], r"2 value\(s\) are given for 1"),
        (np.array([1j]), "needs a finite number"),
        ({ParameterVector("t", 2): [1]}, "the vector 't' needs 2"),
        ({"t": 1, Parameter("t"): 2}, "given twice"),
        (0.5, "a dict, a list or an array"),
    ],
)
def test_bad_parameters_are_refused(given, message):
    original = QuantumCircuit(1)
    original.rx(1 / Parameter("t"), 0)
    with pytest.raises(InputError, match=message):
        load(original, parameters=given)


def test_parameters_reach_a_custom_gate_under_a_control():
    body = QuantumCircuit(1)
    body.rx(Parameter("t"), 0)
    original = QuantumCircuit(2)
    original.append(body.to_gate().control(1, annotated=False), [0, 1])
    expected = Operator(original.assign_parameters([0.4])).reverse_qargs().data
    np.testing.assert_allclose(unitary(load(original, parameters=[0.4])), expected, atol=1e-12)


def test_a_layout_is_announced():
    original = QuantumCircuit(2)
    original.x(0)
    placed = transpile(original, coupling_map=[[0, 1], [1, 2]], initial_layout=[2, 0])
    with pytest.warns(InputWarning, match="on 2, 0 of 3"):
        load(placed)


def test_measurements_are_followed_into_an_instruction():
    body = QuantumCircuit(2, 2)
    body.measure([0, 1], [0, 1])
    original = QuantumCircuit(2, 2)
    original.append(body.to_instruction(), [0, 1], [1, 0])
    assert load(original).measurements.bits == (1, 0)


def test_a_snapshot_and_a_variable_change_nothing():
    original = QuantumCircuit(1)
    original.append(aer("library").SaveStatevector(1), [0])
    original.add_var("flag", True)
    assert load(original) == Circuit(1)


@pytest.mark.parametrize("phases", [np.ones(16), np.exp(1j * np.arange(16) ** 2)])
def test_initialize_prepares_a_state_with_tiny_amplitudes(phases):
    state = phases * np.exp(-(np.linspace(-12, 12, 16) ** 2))
    state /= np.linalg.norm(state)
    original = QuantumCircuit(4)
    original.initialize(state, [3, 2, 1, 0])
    np.testing.assert_allclose(state_vector(load(original)), state, atol=1e-10)


def test_a_preparation_that_misses_its_state_is_announced():
    gate = lib.StatePreparation([0.6, 0.8])
    gate.definition = QuantumCircuit(1)
    original = QuantumCircuit(1)
    original.append(gate, [0])
    with pytest.warns(InputWarning, match="miss its state"):
        load(original)
