"""Braket's and Quantinuum's gates, against the matrices that their makers give."""

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

from feynbench.circuits import parse_qasm
from support.oracle import unitary

ONE, X, Y, Z = (
    np.eye(2),
    np.array([[0, 1], [1, 0]]),
    np.array([[0, -1j], [1j, 0]]),
    np.diag([1, -1]),
)
XX, YY, ZZ = (np.kron(pauli, pauli) for pauli in (X, Y, Z))
V = np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2
E = np.exp(0.3j)


def axis(angle):
    return np.cos(angle) * X + np.sin(angle) * Y


MATRICES = {
    "i": ONE,
    "si": np.diag([1, -1j]),
    "ti": np.diag([1, np.exp(-0.25j * np.pi)]),
    "v": V,
    "vi": V.conj(),
    "cv": block_diag(ONE, V),
    "cnot": block_diag(ONE, X),
    "ccnot": block_diag(np.eye(6), X),
    "fredkin": block_diag(np.eye(5), X, 1),
    "phaseshift(0.3)": np.diag([1, E]),
    "cphaseshift(0.3)": np.diag([1, 1, 1, E]),
    "cphaseshift00(0.3)": np.diag([E, 1, 1, 1]),
    "cphaseshift01(0.3)": np.diag([1, E, 1, 1]),
    "cphaseshift10(0.3)": np.diag([1, 1, E, 1]),
    "xx(0.3)": expm(-0.15j * XX),
    "yy(0.3)": expm(-0.15j * YY),
    "zz(0.3)": expm(-0.15j * ZZ),
    "xy(0.3)": block_diag(1, expm(0.15j * X), 1),
    "pswap(0.3)": block_diag(1, E * X, 1),
    "prx(0.3, 0.7)": expm(-0.15j * axis(0.7)),
    "gpi(0.3)": axis(0.3),
    "gpi2(0.3)": (ONE - 1j * axis(0.3)) / np.sqrt(2),
    "ms(0.3, 0.7, 1.1)": expm(-0.55j * np.kron(axis(0.3), axis(0.7))),
    "#pragma braket unitary([[1,0,0,0], [0,1,0,0], [0,0,0,0-1.0im], [0,0,1im,0]])": block_diag(
        ONE, Y
    ),
    "U1q(0.3, 0.7)": expm(-0.15j * axis(0.7)),
    "Rz(0.3)": expm(-0.15j * Z),
    "ZZ()": expm(-0.25j * np.pi * ZZ),
    "RZZ(0.3)": expm(-0.15j * ZZ),
    "Rxxyyzz(0.3, 0.7, 1.1)": expm(-0.5j * (0.3 * XX + 0.7 * YY + 1.1 * ZZ)),
}


@pytest.mark.parametrize("call", MATRICES)
def test_a_gate_has_its_makers_matrix(call):
    size = len(MATRICES[call]).bit_length() - 1
    circuit = parse_qasm(f"qreg q[{size}];\n{call} {', '.join(f'q[{i}]' for i in range(size))};")
    np.testing.assert_allclose(unitary(circuit), MATRICES[call], atol=1e-14)
