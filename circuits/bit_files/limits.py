"""The largest file of bit strings that is read."""

from feynbench.circuits.errors import InputError

MAX_BYTES = 2**28  # After decompression.
MAX_STRINGS = 10_000_000


def check_bytes(num_bytes: int) -> None:
    if num_bytes > MAX_BYTES:
        raise InputError(f"too large: the limit is {MAX_BYTES:,} bytes, after decompression")


def check_entries(count: int) -> None:
    if count > MAX_STRINGS:
        raise InputError(f"too many lines or strings: the limit is {MAX_STRINGS:,}")
