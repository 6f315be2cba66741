import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import Pauli, SparsePauliOp

import feynbench
from feynbench.circuits import InputError
from feynbench.simulators import Observable


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("0.5*X0 Y3 + Z1 Z2", "0.5*X0 Y3 + Z1 Z2"),
        (" -2 y3*x0-1e-3Z1Z2 ", "- 2.0*X0 Y3 - 0.001*Z1 Z2"),
        ("3 + -.5 * I + X1 I0", "3.0*I - 0.5*I + X1"),
        ("X2 - 2*mean Z", "X2 - Z0 - Z1"),
        (SparsePauliOp(["XIZ", "IYI", "IYI"], [0.5, 1j, 2 - 1j]), "0.5*Z0 X2 + 2.0*Y1"),
        (Pauli("-ZI"), "- Z1"),
        ("\nZ0 +\r\n  Z1\n- X0\n* X1\n", "Z0 + Z1 - X0 X1"),
        ("0.5 Z0\n0.25 Z1\n\n2", "0.5*Z0 + 0.25*Z1 + 2.0*I"),
        ("(-0.5+0j) [] +\n0.25 [X0 Y1] +\n(2-0j) [Z1]", "- 0.5*I + 0.25*X0 Y1 + 2.0*Z1"),
        ("0.5 * X(0) @ PauliY(1) + (-2) * I(0)", "0.5*X0 Y1 - 2.0*I"),
        ("−1e−1·Z_{0}⊗Z[1] + x_0 i1", "- 0.1*Z0 Z1 + X0"),
    ],
)
def test_sources_and_their_text(source, text):
    observable = Observable.of(source, 2)
    assert str(observable) == text
    assert Observable.parse(text) == observable


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("", "no term"),
        ("Z1 +", "ends in a sign"),
        ("ZZ", "cannot read 'ZZ' at character 1"),
        ("X0 Q1", "cannot read 'Q1' at character 4"),
        ("X0 2*Z1", "cannot read '2"),
        ("2j*X0", "cannot read 'j"),
        ("X0 Z0", "qubit 0 twice"),
        ("1e999*Z0", "not a finite"),
        ("mean Z", "number of qubits"),
        (SparsePauliOp("X", 1j), "not Hermitian"),
        (SparsePauliOp(["X"], [Parameter("a")]), "has no value"),
        (3, "not int"),
        *((text, "imaginary") for text in ("Z0 + 0.5i*Z1", "i*Z0", "iZ0", "Z0*i", "2 i", "1J Z0")),
        *((text, "imaginary") for text in ("(1+2j)*Z0", "0.5*I*Z1", "2I Z0", "1im*Z0", "1+2i")),
        *((f"Z0{end}Z1", "line 2, character 1. A line break") for end in ("\n", "\r", "\u2028")),
        *((text, "A line break") for text in ("2\nZ0", "Z0\nI", "2\nmean Z", "2\n[Z0]")),
        *((text, "cannot read") for text in ("2*(Z0 + Z1)", "Z0/2", "0,5*Z0", "Z0^2", "Z0; Z1")),
        ("0.5 [X0", "']' is missing"),
        (Pauli("iZ"), "not Hermitian"),
    ],
)
def test_faults_are_named(source, message):
    with pytest.raises(InputError, match=message):
        Observable.of(source)


@pytest.mark.parametrize("coefficient", [1j, np.complex128(1 + 1j)])
def test_a_term_cannot_be_made_with_a_complex_coefficient(coefficient):
    with pytest.raises(InputError, match="not Hermitian"):
        Observable(((coefficient, ((0, "Z"),)),))


@pytest.mark.parametrize("source", [SparsePauliOp("IZ"), Pauli("IIIZ"), Observable.of(Pauli("Z"))])
def test_an_operator_of_another_width_is_refused(source):
    with pytest.raises(InputError, match=r"its width is \d qubit\(s\), and the circuit's is 3"):
        feynbench.expectation(QuantumCircuit(3), source)


def test_relabelling():
    assert str(Observable.parse("X0 Y1 + Z2").relabelled([2, 0, 1])) == "Y0 X2 + Z1"
