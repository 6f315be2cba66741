import pytest
from qiskit.circuit import Parameter
from qiskit.quantum_info import Pauli, SparsePauliOp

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
    ],
)
def test_faults_are_named(source, message):
    with pytest.raises(InputError, match=message):
        Observable.of(source)


def test_relabelling():
    assert str(Observable.parse("X0 Y1 + Z2").relabelled([2, 0, 1])) == "Y0 X2 + Z1"
