"""A toolkit's gate that is known only by its matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.builder import Controls
from feynbench.circuits.formats.toolkits.reading import MeasuringBuilder
from feynbench.circuits.naming import gates_of_matrix

MOST_MATRIX_QUBITS = 8
"""A general matrix on n qubits takes about 4^n gates."""
SYNTHESIS_ERROR = 1e-10
"""What an entry may be wrong by, once a toolkit has made gates of a matrix."""


def check_matrix_size(num_qubits: int) -> None:
    if num_qubits > MOST_MATRIX_QUBITS:
        raise InputError(
            f"a gate given only as a matrix may have {MOST_MATRIX_QUBITS} qubits, not {num_qubits}"
        )


def add_matrix(
    builder: MeasuringBuilder, matrix: Any, qubits: Sequence[int], controls: Controls
) -> None:
    """Apply a unitary whose first qubit is the most significant bit of its index."""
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
        add_matrix(
            builder, matrix[size // 2 :, size // 2 :], qubits[1:], {**controls, qubits[0]: 1}
        )
    else:
        _add_synthesized(builder, matrix, qubits, controls)


def _is_controlled(matrix: Any) -> bool:
    """Whether the gate does nothing where its first qubit is 0."""
    rest = matrix - np.eye(len(matrix))
    half = len(matrix) // 2
    return bool(max(abs(rest[:half]).max(), abs(rest[:, :half]).max()) < 1e-15)


def _add_synthesized(
    builder: MeasuringBuilder, matrix: Any, qubits: Sequence[int], controls: Controls
) -> None:
    from qiskit.quantum_info import Operator
    from qiskit.synthesis import qs_decomposition

    from feynbench.circuits.formats.toolkits.from_qiskit import add_circuit

    check_matrix_size(len(qubits))
    if not Operator(matrix).is_unitary(atol=SYNTHESIS_ERROR, rtol=0):
        raise InputError("the matrix is not unitary to ten digits")
    circuit = qs_decomposition(matrix)
    if (error := abs(Operator(circuit).data - matrix).max()) > SYNTHESIS_ERROR:
        raise InputError(
            f"Qiskit's gates for this matrix on {len(qubits)} qubits are wrong by {error:.0e}. "
            "Give it as gates on one or two qubits."
        )
    add_circuit(builder, circuit, qubits[::-1], controls)
