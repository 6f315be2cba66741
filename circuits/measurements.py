"""What a circuit's measurements leave in its classical bits."""

from dataclasses import dataclass

UNKNOWN_BIT = "?"
"""Of a bit that starts at a value which is not read, and that no measurement writes to."""


@dataclass(frozen=True)
class Measurements:
    """All of them are final: those of the source that were not have been deferred."""

    bits: tuple[int | str, ...]
    """For each classical bit, the qubit that it reads, or the character that it always has."""
    own_qubits: int
    """The source's qubits. Any others come after them, and hold what deferral has set aside."""
    deferred: str = ""
    """The first thing in the source that is not unitary, if there is one."""
