"""The key and the argument `bits`, for the tasks that ask about bit strings."""

import hashlib
from collections.abc import Callable
from typing import Any

from feynbench.circuits import InputError
from feynbench.circuits.bit_order import Readout, checked_order
from feynbench.harness.tasks.kind import UNDRAWN, CaseInput, Flag, Key, PosedQuestion, Undrawn
from feynbench.harness.workers.job import Task

MISPLACED_LIST = "a list of bits needs 'task: amplitudes', and no 'open'"


def _read(value: Any) -> Any:
    strings = value if isinstance(value, list) else [value]
    if not strings or not all(isinstance(each, str) for each in strings):
        raise ValueError("expected zeros, random, likely, a string such as 0110, or a list of such")
    return value


BITS = Key(
    name="bits",
    type=str | list[str],
    read=_read,
    default="zeros",
    is_random=lambda value: str(value).lower() in ("random", "likely"),
    for_whole_sweep=True,
    is_handed_down=True,
    needs_its_task=False,
    yields_to_family=False,
)


BIT_ORDER = Key(name="bit_order", type=str, read=checked_order, for_whole_sweep=True)
BIT_ORDER_FLAG = Flag(
    "bit_order",
    str | None,
    "Character i is qubit i (qubits, the default), classical bit i (classical), or that from the "
    "right (qiskit).",
    None,
    metavar="ORDER",
)


def chosen_bits(given: CaseInput, alphabet: str, readout_of: Callable[..., Readout]) -> str:
    """The string that the key stands for, with a character for each qubit before relabelling."""
    setting, qubits = given.keys[BITS.name], given.circuit.num_qubits
    if not isinstance(setting, str):
        raise InputError(MISPLACED_LIST)
    order = given.keys[BIT_ORDER.name]
    if not setting.isalpha():
        readout = readout_of(given.source, order)
        return readout.possible_pattern(readout.checked(setting, alphabet))
    if setting.lower() == "random":
        noise = hashlib.shake_256(given.salt.encode()).digest(qubits)
        bits = "".join(str(byte & 1) for byte in noise)
    elif filler := {"zeros": "0", "likely": UNDRAWN}.get(setting.lower()):
        bits = filler * qubits
    else:
        raise InputError(f"bits: {setting!r} is not zeros, random, likely or a string such as 0110")
    shown = set(readout_of(given.source, order or "qubits").qubits)
    return "".join(bit if qubit in shown else "." for qubit, bit in enumerate(bits))


def counted_qubits(given: CaseInput, key: Key) -> int:
    """The value of a key that counts the first qubits, or 0 if it is not set."""
    count, qubits = given.keys[key.name] or 0, given.source.own_qubits
    if count > qubits:
        raise InputError(f"{key.name}: {count} qubits of a circuit with {qubits}")
    return count


def question_about_bits(
    given: CaseInput, bits: str, task_for: Callable[[str], Task], log2_typical: float
) -> PosedQuestion:
    """`bits` is one string, or several joined by commas. `task_for` gets them relabelled."""
    bits = ",".join("".join(each[old] for old in given.old_qubits) for each in bits.split(","))
    if UNDRAWN in bits:
        fields = {"bits": "likely", "log2_typical": log2_typical}
        undrawn = Undrawn(bits, task_for)
        return PosedQuestion(task_for(bits), f"{bits} {given.seed}", fields, undrawn)
    return PosedQuestion(task_for(bits), bits, {"bits": bits, "log2_typical": log2_typical})
