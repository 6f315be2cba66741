"""Between the bit strings that people write and patterns with one character for each qubit."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from feynbench.circuits.circuit import Circuit, check_bits
from feynbench.circuits.errors import InputError, InputWarning, unknown_name
from feynbench.circuits.measurements import UNKNOWN_BIT

BitOrder = Literal["qubits", "classical", "qiskit"]
BIT_ORDERS: tuple[str, ...] = get_args(BitOrder)

_MOST_QUBITS_SHOWN = 8


def checked_order(order: object) -> str:
    if (name := str(order).lower()) not in BIT_ORDERS:
        raise InputError(unknown_name("bit order", str(order), BIT_ORDERS))
    return name


@dataclass(frozen=True)
class Readout:
    """What each character of a string stands for.

    >>> from feynbench.circuits import load
    >>> circuit = load("qreg q[3]; creg c[2]; measure q[2] -> c[0]; measure q[0] -> c[1];")
    >>> readout = Readout.of(circuit, "qiskit")
    >>> readout.pattern("01"), readout.string("100")
    ('0.1', '10')
    """

    order: str
    sources: tuple[int | str, ...]
    """The qubit, or the character that is always there."""
    num_qubits: int

    @classmethod
    def of(cls, circuit: Circuit, order: str | None) -> "Readout":
        """None is `qubits`, with a warning if the measurements would give other strings."""
        if order is None:
            _warn_of_other_strings(circuit)
        order = checked_order("qubits" if order is None else order)
        sources: tuple[int | str, ...] = tuple(range(circuit.own_qubits))
        if order != "qubits" and circuit.measurements and circuit.measurements.bits:
            sources = circuit.measurements.bits
        if UNKNOWN_BIT in sources:
            bit = sources.index(UNKNOWN_BIT)
            raise InputError(f"classical bit {bit} is neither measured nor set to a constant")
        return cls(order, sources[:: -1 if order == "qiskit" else 1], circuit.num_qubits)

    @property
    def qubits(self) -> list[int]:
        """Those that a string shows, each once."""
        return list(dict.fromkeys(each for each in self.sources if isinstance(each, int)))

    @property
    def is_plain(self) -> bool:
        return self.sources == tuple(range(self.num_qubits))

    def checked(self, string: str, alphabet: str = "01") -> str:
        """`string` without the spaces that Qiskit puts between registers."""
        string = string.replace(" ", "") if self.order == "qiskit" else string
        if len(string) != len(self.sources) != self.num_qubits and self.order != "qubits":
            raise InputError(
                f"bits: {len(string)} characters for a circuit of {len(self.sources)} "
                "classical bits"
            )
        return check_bits(string, len(self.sources), alphabet)

    def pattern(self, string: str) -> str | None:
        """With a dot for each qubit that it does not show. None if no outcome gives this string."""
        characters = ["."] * self.num_qubits
        for source, character in zip(self.sources, string, strict=True):
            if character == ".":
                continue
            if isinstance(source, str):
                if source != character:
                    return None
            elif characters[source] in (".", character):
                characters[source] = character
            else:
                return None
        return "".join(characters)

    def possible_pattern(self, string: str) -> str:
        if (pattern := self.pattern(string)) is None:
            raise InputError(
                f"bits: no outcome gives {string!r}. A classical bit that nothing writes to keeps "
                "its first value, and two measurements of one qubit agree."
            )
        return pattern

    def string(self, outcome: str) -> str:
        """From one character for each qubit."""
        return "".join([s if isinstance(s, str) else outcome[s] for s in self.sources])


def amplitude_readout(circuit: Circuit, order: str | None) -> Readout:
    """The same, if its strings name basis states of a pure state."""
    require_unitary(circuit, "an amplitude")
    readout = Readout.of(circuit, order)
    if omitted := sorted(set(range(circuit.num_qubits)).difference(readout.qubits)):
        raise InputError(
            "an amplitude needs a bit for every qubit, and the measurements omit "
            f"{_listed(omitted)}. Ask for a probability, which sums over those, or use the bit "
            "order 'qubits'."
        )
    return readout


def require_unitary(circuit: Circuit, question: str) -> None:
    if circuit.measurements and (cause := circuit.measurements.deferred):
        raise InputError(
            f"{question} needs a unitary circuit, and this one has {cause}, which leaves a mixed "
            "state. It has probabilities, samples and expectation values."
        )


def _warn_of_other_strings(circuit: Circuit) -> None:
    bits, qubits = circuit.measurements.bits if circuit.measurements else (), circuit.own_qubits
    order = [bit for bit in bits if isinstance(bit, int)]
    # A circuit may measure all of its qubits twice, into two registers.
    if order == list(range(qubits)) * (len(order) // qubits):
        return
    faults = ["include some that are not final"] * (max(order) >= qubits)
    if not faults and (omitted := sorted(set(range(qubits)).difference(order))):
        faults.append(f"omit {_listed(omitted)}")
    if max(order) < qubits and order != sorted(set(order)):
        faults.append(f"give {_listed(order)} in that order")
    message = (
        f"the circuit's measurements {' and '.join(faults)}, but character i of a bit string here "
        "is qubit i. Choose with --bit-order (bit_order in Python and in sweeps): 'classical' or "
        "'qiskit' follows the measurements, and 'qubits' ends this warning."
    )
    warnings.warn(InputWarning(message), stacklevel=2)


def _listed(qubits: Sequence[int]) -> str:
    shown = f"qubit{'s' * (len(qubits) > 1)} {', '.join(map(str, qubits[:_MOST_QUBITS_SHOWN]))}"
    return shown if len(qubits) <= _MOST_QUBITS_SHOWN else f"{shown}, … ({len(qubits)} in all)"
