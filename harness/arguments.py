"""From the arguments of a function or a command to a checked task and its resources."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from feynbench.circuits import Circuit, InputError, check_bits
from feynbench.harness.config.units import parse_duration, parse_memory
from feynbench.harness.workers.tasks import (
    MAX_SHOTS,
    AmplitudesTask,
    AmplitudeTask,
    ExpectationTask,
    ProbabilityTask,
    SampleTask,
)
from feynbench.simulators import Observable, Resources
from feynbench.simulators.outcomes.batches import check_batch


def amplitude_task(circuit: Circuit, bits: str | None) -> AmplitudeTask:
    """`bits` of None is all zeros."""
    if bits is not None and "." in _text(bits, "'0110'"):
        raise InputError("bits: one amplitude has no open qubit '.'. Use 'amplitudes' for a batch.")
    return AmplitudeTask(check_bits(bits, circuit.num_qubits))


def amplitudes_task(circuit: Circuit, bits: str | Iterable[str]) -> AmplitudesTask:
    if not isinstance(bits, Iterable):
        _text(bits, "'01..', or a list of bit strings")
    checked = check_batch(bits, circuit.num_qubits)
    whole = checked if isinstance(checked, str) else tuple(map(str, checked))
    return AmplitudesTask(whole, keeps_values=True)


def probability_task(circuit: Circuit, bits: str | None) -> ProbabilityTask:
    pattern = None if bits is None else _text(bits, "'01..'")
    return ProbabilityTask(check_bits(pattern, circuit.num_qubits, "01."))


def sample_task(circuit: Circuit, shots: int, seed: int) -> SampleTask:
    shots, seed = whole_number("shots", shots), whole_number("seed", seed)
    if not 1 <= shots <= MAX_SHOTS:
        raise InputError(f"shots must be from 1 to {MAX_SHOTS:,}, not {shots}")
    return SampleTask(circuit.num_qubits, shots, seed, keeps_shots=True)


def expectation_task(circuit: Circuit, observable: Any) -> ExpectationTask:
    terms = Observable.of(observable, circuit.num_qubits)
    terms.check_qubits(circuit.num_qubits)
    return ExpectationTask(terms)


def resources_of(threads: object, memory: object, time: object) -> Resources:
    """The limits may have units, as in "4GB" and "10m", and None is no limit."""
    count = whole_number("threads", threads)
    if count < 1:
        raise InputError(f"threads must be at least 1, not {count}")
    memory_bytes = None if memory is None else parse_memory(memory)
    return Resources(count, memory_bytes, None if time is None else parse_duration(time))


def whole_number(name: str, value: object) -> int:
    """`value` as an int. NumPy's integers and 1e4 are whole numbers, and True is none."""
    if isinstance(value, Integral | float) and not isinstance(value, bool) and value % 1 == 0:
        return int(value)
    raise TypeError(f"{name} is a whole number, not {value!r}")


def _text(bits: object, example: str) -> str:
    if not isinstance(bits, str):
        raise TypeError(
            f"bits is a string with one character for each qubit, such as {example}, "
            f"not {type(bits).__name__}"
        )
    return bits
