"""What a sweep asks about a circuit: the bits, the task, and the labels of the qubits."""

import hashlib

from feynbench.circuits import Circuit, InputError, check_bits
from feynbench.harness.config.model import Experiment


def choose_bits(experiment: Experiment, task: str, qubits: int, seed: str) -> str | None:
    """The outcome that `task` asks about, with a dot for each qubit that is not measured."""
    if task == "sample":
        return None
    setting = experiment.bits.lower()
    if setting == "random":
        bits = "".join(str(byte & 1) for byte in hashlib.shake_256(seed.encode()).digest(qubits))
    else:
        alphabet = "01." if task == "probability" else "01"
        bits = check_bits(None if setting == "zeros" else experiment.bits, qubits, alphabet)
    if task == "probability" and experiment.measured:
        if experiment.measured > qubits:
            raise InputError(f"measured: {experiment.measured} qubits of a circuit with {qubits}")
        bits = bits[: experiment.measured].ljust(qubits, ".")
    return bits


def relabelled(circuit: Circuit, bits: str | None, seed: str) -> tuple[Circuit, str | None]:
    """The same question with the qubits in a random order, so with the same answer."""
    old_qubits = sorted(
        range(circuit.num_qubits),
        key=lambda qubit: hashlib.sha256(f"{seed} {qubit}".encode()).digest(),
    )
    new_qubit = {old: new for new, old in enumerate(old_qubits)}
    gates = tuple(
        gate._replace(qubits=tuple(new_qubit[qubit] for qubit in gate.qubits))
        for gate in circuit.gates
    )
    moved_bits = bits and "".join(bits[qubit] for qubit in old_qubits)
    return Circuit(circuit.num_qubits, gates, circuit.global_phase), moved_bits
