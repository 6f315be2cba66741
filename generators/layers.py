"""The frame that the families share."""

from collections.abc import Iterable

from feynbench.circuits import Circuit, Gate


def between_hadamard_layers(num_qubits: int, gates: Iterable[Gate]) -> Circuit:
    """H on every qubit, then `gates`, then H on every qubit."""
    layer = [Gate("h", (qubit,)) for qubit in range(num_qubits)]
    return Circuit(num_qubits, (*layer, *gates, *layer))
