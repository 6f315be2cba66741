from math import pi

import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter

from feynbench.circuits import (
    Circuit,
    Gate,
    InputError,
    InputWarning,
    is_circuit,
    load,
    parse_parameter,
)

CIRCUIT = Circuit(1, (Gate("h", (0,)),))


@pytest.mark.parametrize("text", ["qreg q[1]; h q;", "1\r\n0 h 0", ".v a\nBEGIN\nH a\nEND"])
def test_a_text_and_its_file_are_the_same_circuit(tmp_path, text):
    path = tmp_path / "a;b"
    path.write_text(text)
    assert load(text) == load(path) == load(str(path)) == load(CIRCUIT) == CIRCUIT
    with pytest.warns(InputWarning, match="has no parameter 'theta'"):
        assert load(CIRCUIT, parameters={"theta": 1}) == CIRCUIT


def test_other_things_are_not_circuits():
    assert is_circuit(CIRCUIT) and is_circuit(QuantumCircuit(1))
    assert not is_circuit("h.qasm") and not is_circuit(QuantumCircuit)
    with pytest.raises(TypeError, match="Qiskit, Cirq or quimb, not 'list'"):
        load([])
    with pytest.raises(InputError, match=r"absent\.qasm: cannot read the file"):
        load("absent.qasm")


@pytest.mark.parametrize(("text", "value"), [("+1", 1), ("-1e-3", -0.001), ("1/2*pi", pi / 2)])
def test_a_parameter_is_a_name_and_a_number(text, value):
    assert parse_parameter(f"θ[0]={text}") == ("θ[0]", value)


@pytest.mark.parametrize("text", ["t", "=1", "t=", "t=0,5", "t=x", "t=1e999", "t=1j", "t=1) q;//"])
def test_a_bad_parameter_is_refused(text):
    with pytest.raises(InputError, match="parameter"):
        parse_parameter(text)


def test_a_file_takes_its_parameters_by_name_and_not_as_a_list():
    text = "OPENQASM 3.0; input float t; qubit q; rx(t) q;"
    assert load(text, parameters={Parameter("t"): 0.5}).gates == (Gate("rx", (0,), (0.5,)),)
    with pytest.raises(InputError, match="Give them by name"):
        load(text, parameters=[0.5])
