from itertools import product
from math import pi

import numpy as np
import pytest
from qiskit.quantum_info import random_clifford
from scipy.stats import unitary_group

from feynbench.circuits import GATES, Gate, InputError, decompose, gate_matrix, matrix_gate

ROTATIONS = ("rxx", "ryy", "rzz")


def matrix_of(gates):
    total = np.eye(4)
    for gate in gates:
        matrix = np.array(gate_matrix(gate))
        if len(gate.qubits) == 1:
            matrix = np.kron(*[matrix, np.eye(2)][:: 1 - 2 * gate.qubits[0]])
        total = matrix @ total
    return total


def checked_parts(matrix):
    gate = matrix_gate(matrix, range(len(matrix) // 2))
    parts = list(decompose([gate], keep=ROTATIONS))
    expected = matrix if len(matrix) == 4 else np.kron(matrix, np.eye(2))
    assert abs(matrix_of(parts) - expected).max() < 1e-13
    return parts


def rotations_in(parts):
    return sum(part.name in ROTATIONS for part in parts)


@pytest.mark.parametrize("size", [2, 4])
def test_random_matrices(size):
    for matrix in unitary_group.rvs(size, size=50, random_state=0):
        assert rotations_in(checked_parts(matrix)) == (3 if size == 4 else 0)


@pytest.mark.parametrize("nudge", [0, 1e-15, 1e-13, 1e-10, 1e-7])
def test_equal_and_nearly_equal_eigenvalues(nudge):
    rng = np.random.default_rng(0)
    for angles in product((0, pi / 2, 0.7, pi), repeat=3):
        nudged = angles + nudge * rng.normal(size=3)
        core = matrix_of(Gate(n, (0, 1), (a,)) for n, a in zip(ROTATIONS, nudged, strict=True))
        a, b, c, d = unitary_group.rvs(2, size=4, random_state=rng)
        parts = checked_parts(np.kron(a, b) @ core @ np.kron(c, d))
        if nudge <= 1e-15:
            assert rotations_in(parts) == sum(angle not in (0, pi) for angle in angles)


@pytest.mark.parametrize("size", [1, 2])
def test_a_rounded_clifford_matrix_gives_exact_clifford_angles(size):
    rng = np.random.default_rng(0)
    for seed in range(100):
        blur = unitary_group.rvs(2**size, random_state=rng)
        matrix = np.exp(0.3j) * random_clifford(size, seed).to_matrix() @ blur @ blur.conj().T
        *gates, rz, p = checked_parts(matrix)
        assert rz.params[0] == -p.params[0]  # These two are the global phase.
        assert {a for gate in gates for a in gate.params} <= {-pi, -pi / 2, 0, pi / 2, pi}


@pytest.mark.parametrize("name", [name for name in GATES if GATES[name][:2] in ((1, 0), (2, 0))])
def test_the_matrices_of_named_gates(name):
    checked_parts(np.array(GATES[name].matrix()))


def test_a_matrix_in_single_precision_is_mended():
    exact = unitary_group.rvs(4, random_state=1)
    mended = np.array(gate_matrix(matrix_gate(exact.astype(np.complex64), [0, 1])))
    assert abs(mended - exact).max() < 1e-7
    assert abs(mended @ mended.conj().T - np.eye(4)).max() < 1e-14


@pytest.mark.parametrize(
    ("matrix", "qubits", "message"),
    [
        ([[1, 1], [0, 1]], [0], "not unitary"),
        ([[1, 0], [0, float("nan")]], [0], "not a finite number"),
        ([[1, 0], [0, 1]], [0, 1], "needs 4 rows of 4 numbers"),
        ([1, 0, 0, 1], [0], "needs 2 rows of 2 numbers"),
        (np.eye(8), [0, 1, 2], "acts on 1 or 2 qubits, not 3"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, qubits, message):
    with pytest.raises(InputError, match=message):
        matrix_gate(matrix, qubits)
