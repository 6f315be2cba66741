"""The table's columns against independent facts.

`test_gates.py` compares the matrices with Qiskit's, and the conformance test runs every gate on
every peer, under the name that the table gives it there.
"""

from typing import get_args

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from feynbench.circuits import GATES, Gate, gate_matrix, parse_qasm, parse_qc, parse_real
from feynbench.circuits.gate_row import Format, Toolkit
from feynbench.circuits.gate_table import GATE_TABLE
from feynbench.circuits.gates import CONTROLLED_GATES, MATRIX_GATES, names_from, names_in
from support.strategies import example_gate


def assert_is_matrix_of(gate, matrix):
    np.testing.assert_allclose(matrix, gate_matrix(gate), atol=1e-14)


def qasm_call(word, gate):
    angles = f"({','.join(map(str, gate.params))})" if gate.params else ""
    operands = ",".join(f"q[{qubit}]" for qubit in gate.qubits)
    header = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{len(gate.qubits)}];'
    return f"{header} {word}{angles} {operands};"


@pytest.mark.parametrize("name", [name for name, row in GATE_TABLE.items() if row.inverse])
def test_inverse_times_gate_is_the_identity(name):
    gate, inverse = example_gate(name), GATE_TABLE[name].inverse
    undo = Gate(inverse.name or name, gate.qubits, inverse.params(*gate.params))
    product = np.array(gate_matrix(undo)) @ gate_matrix(gate)
    np.testing.assert_allclose(product, np.eye(len(product)), atol=1e-14)


@pytest.mark.parametrize("name", CONTROLLED_GATES)
def test_controlled_gate_is_its_base_where_all_controls_are_one(name):
    gate, (base, num_controls) = example_gate(name), CONTROLLED_GATES[name]
    block = GATES[base].matrix(*gate.params)
    expected = np.eye(len(block) << num_controls, dtype=complex)
    expected[-len(block) :, -len(block) :] = block
    assert_is_matrix_of(gate, expected)


@pytest.mark.parametrize(("word", "name"), names_from("qiskit").items())
def test_qiskit_has_the_matrix_under_that_name(word, name):
    gate = example_gate(name)
    theirs = get_standard_gate_name_mapping()[word].base_class(*gate.params)
    assert_is_matrix_of(gate, Operator(theirs).reverse_qargs().data)


@pytest.mark.parametrize(("word", "name"), names_from("cirq").items())
def test_cirq_has_the_matrix_under_that_name(word, name):
    cirq = pytest.importorskip("cirq")
    assert_is_matrix_of(example_gate(name), cirq.unitary(getattr(cirq, word)))


@pytest.mark.parametrize(("name", "word"), names_in("qelib1").items())
def test_original_qelib1_has_the_matrix_under_that_name(name, word):
    gate = example_gate(name)
    assert_is_matrix_of(gate, Operator(qasm2.loads(qasm_call(word, gate))).reverse_qargs().data)


@pytest.mark.parametrize(("word", "name"), (names_from("qasm") | names_from("qasm_vendor")).items())
def test_each_openqasm_name_is_read_as_its_gate(word, name):
    gate = example_gate(name)
    assert parse_qasm(qasm_call(word, gate)).gates == (gate,)


@pytest.mark.parametrize(
    ("system", "parse", "text"),
    [
        ("qc", parse_qc, ".v a b c\nBEGIN\n{}\nEND"),
        ("real", parse_real, ".variables a b c\n.begin\n{}\n.end"),
    ],
)
def test_each_name_in_a_file_of_reversible_gates_is_read_as_its_gate(system, parse, text):
    for word, name in names_from(system).items():
        gate = example_gate(name)
        line = " ".join([word, *"abc"[: len(gate.qubits)]])
        assert parse(text.format(line)).gates == (gate,)


@pytest.mark.parametrize(("column", "systems"), [("formats", Format), ("toolkits", Toolkit)])
def test_a_row_names_each_system_once_and_in_its_column(column, systems):
    for row in GATE_TABLE.values():
        named = [word.partition("=")[0] for word in getattr(row, column).split()]
        assert sorted(named) == sorted(set(named).intersection(get_args(systems)))


@pytest.mark.parametrize("system", [*sorted(set(get_args(Format)) - {"qelib1"}), "qiskit", "cirq"])
def test_a_name_that_is_read_belongs_to_one_gate(system):
    read_as = names_from(system)
    for name, row in GATE_TABLE.items():
        for word in f"{row.formats} {row.toolkits}".split():
            where, _, theirs = word.partition("=")
            if where == system:
                assert {read_as[each] for each in (theirs or name).split(",")} == {name}


def test_every_gate_with_angles_can_be_written():
    for name, row in GATE_TABLE.items():
        if row.kind.num_params and name not in MATRIX_GATES:
            assert row.qasm_definition or names_in("qelib1").get(name) == name
