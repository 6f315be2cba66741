"""The largest circuits that are read or generated: far above real use, so a typo fails quickly."""

from feynbench.circuits.errors import InputError

MAX_QUBITS = 1_000_000
MAX_GATES = 20_000_000
MAX_NESTING = 100  # Of gate definitions, of blocks, and of the operations in an angle.
MAX_TYPE_WIDTH = 4096  # The n of OpenQASM's int[n].
MAX_INCLUDES = 100
MAX_FILE_BYTES = 2**30  # After decompression, and for all members of an archive together.
MAX_ARCHIVE_MEMBERS = 100_000


def check_size(num_qubits: int = 0, num_gates: int = 0) -> None:
    """Refuse a circuit of this size, before it is built, if it would pass a limit."""
    if num_qubits > MAX_QUBITS:
        raise InputError(f"too many qubits: the limit is {MAX_QUBITS:,}")
    if num_gates > MAX_GATES:
        raise InputError(f"too many gates: the limit is {MAX_GATES:,}")


def check_statement_count(count: int, kind: str) -> None:
    """Refuse a file with more lines or statements than a circuit may have gates, unparsed."""
    if count > MAX_GATES:
        raise InputError(f"too many {kind}: the limit is {MAX_GATES:,}")
