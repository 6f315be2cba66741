"""Matrices of any size, for the readers of toolkits other than Qiskit."""

from collections.abc import Sequence
from typing import Any

from feynbench.circuits.formats.builder import Builder, Controls
from feynbench.circuits.formats.toolkits.unitaries import add_unitary


def add_matrix(builder: Builder, matrix: Any, qubits: Sequence[int], controls: Controls) -> None:
    """`add_unitary`, which imports Qiskit only if it needs its synthesis."""
    add_unitary(builder, matrix, qubits, controls, _add_through_qiskit)


def _add_through_qiskit(
    builder: Builder, matrix: Any, qubits: Sequence[int], controls: Controls
) -> None:
    from feynbench.circuits.formats.toolkits.qiskit_operations import add_synthesized

    add_synthesized(builder, matrix, qubits, controls)
