from itertools import cycle
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit, qasm2
from qiskit.quantum_info import Operator

from feynbench.circuits import GATES, Circuit, Gate, params_from_angles, parse_qasm, write_qasm
from support.oracle import unitary
from support.strategies import circuits_with_bits


@pytest.mark.parametrize("name", GATES)
def test_qiskit_loads_the_same_unitary_and_we_read_the_same_circuit(name):
    kind = GATES[name]
    qubits = tuple(reversed(range(kind.num_qubits)))
    gate = Gate(name, qubits, params_from_angles(name, cycle((0.3, -1.1, 2e-7, 1e-5)).__next__))
    circuit = Circuit(kind.num_qubits, (gate,), global_phase=0.4)
    text = write_qasm(circuit)
    for loaded in (qasm2.loads(text, strict=True), QuantumCircuit.from_qasm_str(text)):
        matrix = Operator(loaded).reverse_qargs().data
        np.testing.assert_allclose(matrix, unitary(circuit), atol=1e-13)
    assert parse_qasm(text) == circuit


@given(circuits_with_bits(max_gates=20))
def test_random_circuits_survive_a_round_trip(case):
    circuit, _ = case
    assert parse_qasm(write_qasm(circuit)) == circuit


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_angles_are_written_exactly(angle):
    circuit = Circuit(1, (Gate("rz", (0,), (angle,)),), global_phase=angle)
    assert parse_qasm(write_qasm(circuit)) == circuit


@pytest.mark.parametrize(
    ("angle", "text"), [(-pi, "-pi"), (3 * pi / 4, "3*pi/4"), (1e-9, "1.0e-09")]
)
def test_angles_are_legible(angle, text):
    assert f"rz({text}) q[0];" in write_qasm(Circuit(1, (Gate("rz", (0,), (angle,)),)))
