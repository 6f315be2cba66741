"""A circuit with its qubits renumbered, for `relabel`."""

import hashlib
from collections.abc import Sequence

from feynbench.circuits import Circuit


def shuffled_qubits(qubits: int, seed: str) -> tuple[int, ...]:
    """For each qubit of a relabelled circuit, its old number."""

    def rank(qubit: int) -> bytes:
        return hashlib.sha256(f"{seed} {qubit}".encode()).digest()

    return tuple(sorted(range(qubits), key=rank))


def relabelled(circuit: Circuit, old_qubits: Sequence[int]) -> Circuit:
    """The circuit whose qubit i is `old_qubits[i]` of this one."""
    new_qubit = {old: new for new, old in enumerate(old_qubits)}
    gates = tuple(
        gate._replace(qubits=tuple(new_qubit[qubit] for qubit in gate.qubits))
        for gate in circuit.gates
    )
    return Circuit(circuit.num_qubits, gates, circuit.global_phase)
