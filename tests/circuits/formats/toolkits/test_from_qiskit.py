import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    InverseModifier,
    Parameter,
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


OPERATIONS = {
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


def branch(circuit):
    with circuit.if_test((0, 1)):
        circuit.x(0)


def endless(circuit):
    with circuit.for_loop(range(10**12)):
        circuit.x(0)


@pytest.mark.parametrize(
    ("extend", "message"),
    [
        (lambda c: c.reset(0), "instruction 1: 'reset' is not unitary once"),
        (lambda c: (c.measure(0, 0), c.x(0)), "instruction 2: 'x' follows a 'measure'"),
        (lambda c: c.append(QiskitGate("h", 1, []), [0]), "neither a definition nor a matrix"),
        (branch, "'if_else' is not unitary"),
        (endless, "too many gates"),
    ],
)
def test_a_refusal_names_the_instruction(extend, message):
    original = QuantumCircuit(1, 1)
    original.h(0)
    extend(original)
    with pytest.raises(InputError, match=message):
        load(original)
