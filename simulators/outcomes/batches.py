"""Many amplitudes: by a simulator's own method where it has one, and otherwise one at a time."""

from collections.abc import Iterable, Sequence

from feynbench.circuits import Circuit, InputError, check_bits
from feynbench.simulators.batch import Batch, batch_size, batch_strings
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.outcomes.costs import Costs, part_of
from feynbench.simulators.protocol import OffersAmplitudes, Resources, Simulator
from feynbench.simulators.rounding import log2_rounding_error, warns_if_imprecise

_PACKED_BYTES = 16
# An Amplitude and a complex, as Python objects in lists.
UNPACKED_BYTES = 400


@warns_if_imprecise
def amplitudes(
    simulator: Simulator,
    circuit: Circuit,
    bits: str | Sequence[str],
    resources: Resources,
    copies: int = 0,
) -> Batch:
    """The amplitudes of a list of bit strings, or of a pattern in which '.' is an open qubit.

    The first open qubit is the most significant bit of the index. The batch is refused unless the
    memory also holds the `copies` of it that the caller will make.

    >>> from feynbench.circuits import Gate
    >>> from feynbench.simulators import load_simulator
    >>> circuit = Circuit(2, (Gate("x", (0,)),))
    >>> batch = amplitudes(load_simulator("feynmandd"), circuit, "..", Resources())
    >>> [abs(batch.amplitude(index)) for index in range(4)]
    [0.0, 0.0, 1.0, 0.0]
    """
    bits = check_batch(bits, circuit.num_qubits)
    own_bytes = _PACKED_BYTES if isinstance(simulator, OffersAmplitudes) else UNPACKED_BYTES
    own_bytes = getattr(simulator, "bytes_per_amplitude", own_bytes)
    refuse_oversized_batch(bits, resources, own_bytes + copies * _PACKED_BYTES)
    if not isinstance(simulator, OffersAmplitudes):
        return one_at_a_time(simulator, circuit, bits, resources)
    batch = simulator.amplitudes(circuit, bits, resources)
    if len(batch.values) != batch_size(bits):
        raise ArithmeticError(f"{len(batch.values)} amplitudes came back, not {batch_size(bits)}")
    return batch


def check_batch(bits: str | Iterable[str], num_qubits: int) -> str | list[str]:
    """`bits` as a pattern, or as a list of whole bit strings. InputError if it is neither."""
    if isinstance(bits, str):
        return check_bits(bits, num_qubits, "01.")
    strings = list(bits) if isinstance(bits, Iterable) else []
    if not strings:
        raise InputError(f"bits: give a pattern such as '01..' or some bit strings, not {bits!r}")
    for position, string in enumerate(strings, start=1):
        try:
            if not isinstance(string, str):
                raise InputError(f"bits: {string!r} is not a string of 0 and 1")
            check_bits(string, num_qubits)
        except InputError as error:
            raise InputError(f"{error} (string {position} of the list)") from None
    return strings


def refuse_oversized_batch(
    bits: str | Sequence[str], resources: Resources, bytes_each: int = _PACKED_BYTES
) -> None:
    """Raise MemoryError if the answer alone would not fit."""
    room = spare_bytes(resources) // bytes_each
    if batch_size(bits) <= room:
        return
    if isinstance(bits, str):
        asked = f"{bits.count('.')} open qubits give 2^{bits.count('.')} amplitudes"
        advice = f"Open at most {max(room.bit_length() - 1, 0)} qubits"
    else:
        asked, advice = f"the list asks for {len(bits):,} amplitudes", "Shorten the list"
    raise MemoryError(
        f"{asked}, and the memory holds {room:,}. {advice}, or raise the limit (--memory)."
    )


def one_at_a_time(
    simulator: Simulator, circuit: Circuit, bits: str | Sequence[str], resources: Resources
) -> Batch:
    """A batch from one call of `amplitude` for each string."""
    refuse_oversized_batch(bits, resources, UNPACKED_BYTES)
    size, costs, found, error_bound = batch_size(bits), Costs(), [], 0.0
    log2_errors = []
    for index, string in enumerate(batch_strings(bits)):
        result = simulator.amplitude(circuit, string, part_of(resources, index, size))
        found.append(result.amplitude)
        costs.add(result)
        if (log2_error := log2_rounding_error(result.details)) is not None:
            log2_errors.append(log2_error)
        error_bound = max(error_bound, result.error_bound)
    return Batch.of(
        found,
        plan_s=costs.plan_s,
        contract_s=costs.contract_s,
        error_bound=error_bound,
        details={**costs.details, "batch": "one at a time"},
        log2_errors=log2_errors if len(log2_errors) == size else None,
    )
