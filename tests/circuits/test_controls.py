import random

import numpy as np
import pytest

from feynbench.circuits import GATES, Circuit, Gate, gate_matrix
from feynbench.circuits.controls import PHASE, most_gates, with_controls
from support.oracle import unitary
from support.strategies import example_gate


def applied(gates, state):
    for gate in gates:
        size = len(gate.qubits)
        tensor = np.array(gate_matrix(gate)).reshape((2,) * 2 * size)
        state = np.tensordot(tensor, state, (range(size, 2 * size), gate.qubits))
        state = np.moveaxis(state, range(size), gate.qubits)
    return state


def check(name, num_controls, spares):
    size = 0 if name == PHASE else GATES[name].num_qubits
    num_qubits = num_controls + size + spares
    targets = range(num_controls, num_controls + size)
    gate = example_gate(name, targets) if size else Gate(PHASE, (), (0.7,))
    matrix = unitary(Circuit(size, [example_gate(name)])) if size else [[np.exp(0.7j)]]
    rng = np.random.default_rng(0)
    state = rng.normal(size=(2**num_controls, 2**size, 2**spares, 2)) @ [1, 1j]
    gates = with_controls(gate, range(num_controls), num_qubits)
    assert len(gates) <= most_gates(gate, num_controls, num_qubits)
    actual = applied(Circuit(num_qubits, gates).gates, state.reshape((2,) * num_qubits))
    state[-1] = matrix @ state[-1]
    assert abs(actual.ravel() - state.ravel()).max() < 1e-12


@pytest.mark.parametrize("name", [*GATES, PHASE])
def test_every_gate_under_controls(name):
    check(name, 1, spares=0)
    check(name, 3, spares=1)


@pytest.mark.parametrize("name", ["x", "z", "ry", "swap", PHASE])
@pytest.mark.parametrize("spares", [0, 1])
def test_any_number_of_controls(name, spares):
    for num_controls in (2, 4, 5, 6, 7, 8):
        check(name, num_controls, spares)


def test_with_a_spare_qubit_x_takes_linearly_many_toffoli_gates():
    gates = with_controls(Gate("x", (100,)), range(100), num_qubits=102)
    assert {gate.name for gate in gates} == {"ccx"}
    assert len(gates) <= 800
    for zero in (None, *random.Random(0).sample(range(102), 20)):
        bits = [qubit != zero for qubit in range(102)]
        expected = [*bits[:100], bits[100] ^ all(bits[:100]), bits[101]]
        for _, (a, b, target), _ in gates:
            bits[target] ^= bits[a] & bits[b]
        assert bits == expected


def test_without_a_spare_qubit_the_controls_stay_classical():
    gates = with_controls(Gate("x", (40,)), range(40))
    assert len(gates) < 4 * 41**2
    on_controls = [gate for gate in gates if gate.qubits[-1] != 40]
    assert {gate.name for gate in on_controls} == {"ccx", "cx", "rz", "cp"}
    assert all(40 not in gate.qubits for gate in on_controls)
