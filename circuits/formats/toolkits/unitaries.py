"""A toolkit's gate that is known only by its matrix."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.builder import Builder, Controls
from feynbench.circuits.naming import gates_of_matrix

MOST_MATRIX_QUBITS = 8
"""A general matrix on n qubits takes about 4^n gates."""
SYNTHESIS_ERROR = 1e-10
"""What an entry may be wrong by, once a toolkit has made gates of a matrix."""

AddMatrix = Callable[[Builder, Any, Sequence[int], Controls], None]
"""Applies a matrix to some qubits, under controls."""


def check_matrix_size(num_qubits: int) -> None:
    if num_qubits > MOST_MATRIX_QUBITS:
        raise InputError(
            f"a gate given only as a matrix may have {MOST_MATRIX_QUBITS} qubits, not {num_qubits}"
        )


def add_unitary(
    builder: Builder,
    matrix: Any,
    qubits: Sequence[int],
    controls: Controls,
    add_wide: AddMatrix,
) -> None:
    """Apply a unitary whose first qubit is the most significant bit of its index.

    Leading qubits that only control the rest become controls. What is then left on three or more
    qubits goes to `add_wide`.
    """
    size = 2 ** len(qubits)
    matrix = np.asarray(matrix, dtype=complex).reshape(size, size)
    if not np.isfinite(matrix).all():
        raise InputError("the matrix has an entry that is not a finite number")
    if not qubits:
        builder.add_phase(float(np.angle(matrix[0, 0])), controls)
    elif len(qubits) == 1 or (len(qubits) == 2 and not (controls and _is_controlled(matrix))):
        for gate in gates_of_matrix(matrix.tolist(), qubits):
            builder.add(gate, controls)
    elif _is_controlled(matrix):
        where_one = matrix[size // 2 :, size // 2 :]
        add_unitary(builder, where_one, qubits[1:], {**controls, qubits[0]: 1}, add_wide)
    else:
        add_wide(builder, matrix, qubits, controls)


def _is_controlled(matrix: Any) -> bool:
    """Whether the gate does nothing where its first qubit is 0."""
    rest = matrix - np.eye(len(matrix))
    half = len(matrix) // 2
    return bool(max(abs(rest[:half]).max(), abs(rest[:, :half]).max()) < 1e-15)
