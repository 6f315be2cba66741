"""What a sweep asks about a circuit: the bits, the task, and the labels of the qubits."""

import hashlib
from collections.abc import Sequence

from feynbench.circuits import Circuit, InputError, check_bits
from feynbench.harness.workers.job import Task
from feynbench.harness.workers.tasks import AmplitudesTask, AmplitudeTask, ProbabilityTask
from feynbench.schema.names import TaskName

UNDRAWN = "?"
"""Stands for a bit of a likely outcome until that is drawn."""


def choose_bits(
    setting: str | Sequence[str], task: str, qubits: int, count: int | None, seed: str
) -> str:
    """The bits that `task` asks about: one string, or several joined by commas.

    A dot is a qubit that is not measured, or an open one. The first `count` qubits are measured in
    a probability, and open in a batch.

    >>> choose_bits("zeros", "probability", 3, 1, ""), choose_bits("likely", "amplitudes", 3, 1, "")
    ('0..', '.??')
    """
    if not isinstance(setting, str):
        if task != TaskName.AMPLITUDES or count:
            raise InputError("a list of bits needs 'task: amplitudes', and no 'open'")
        return ",".join(check_bits(each, qubits) for each in setting)
    if setting.lower() == "random":
        bits = "".join(str(byte & 1) for byte in hashlib.shake_256(seed.encode()).digest(qubits))
    elif filler := {"zeros": "0", "likely": UNDRAWN}.get(setting.lower()):
        bits = filler * qubits
    elif setting.isalpha():
        raise InputError(f"bits: {setting!r} is not zeros, random, likely or a string such as 0110")
    else:
        bits = check_bits(setting, qubits, "01" if task == TaskName.AMPLITUDE else "01.")
    if count and count > qubits:
        key = "measured" if task == TaskName.PROBABILITY else "open"
        raise InputError(f"{key}: {count} qubits of a circuit with {qubits}")
    if count and task == TaskName.PROBABILITY:
        return bits[:count].ljust(qubits, ".")
    if task == TaskName.AMPLITUDES and not count and "." not in bits:
        raise InputError("'task: amplitudes' needs 'open', or 'bits' with dots or as a list")
    return bits[count:].rjust(qubits, ".")


def task_for_bits(task: str, bits: str) -> Task:
    """The amplitude, amplitudes or probability of the result of `choose_bits`."""
    if task == TaskName.AMPLITUDES:
        return AmplitudesTask(bits if "." in bits else tuple(bits.split(",")))
    return AmplitudeTask(bits) if task == TaskName.AMPLITUDE else ProbabilityTask(bits)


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


def relabelled_bits(bits: str, old_qubits: Sequence[int]) -> str:
    """The bits that ask the same of the relabelled circuit."""
    return ",".join("".join(each[old] for old in old_qubits) for each in bits.split(","))
