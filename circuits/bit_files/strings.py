"""What a file of bit strings holds, and why an entry is no bit string."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from feynbench.circuits.errors import InputError

_NUMBER_WITH_POINT = re.compile(r"[01]+[.,]0+|\d([.,]\d+)?[eE]\+?\d+|1[01]{0,2}([.,'][01]{3})+")
_AS_TEXT = "Save the strings again as text, from their source."


@dataclass(frozen=True)
class BitStrings:
    """A file's strings, in its order and with its repeats."""

    strings: Sequence[str]
    counts: Sequence[int] | None
    """1 each in a plain list. None beside other numbers, such as probabilities."""
    lines: Sequence[int]
    """Where each string stands, from 1."""
    unit: str = "line"
    """What `lines` counts: "entry" in an array."""

    def place(self, index: int) -> str:
        return f"{self.unit} {self.lines[index]}"


def is_bits(text: str) -> bool:
    return bool(text) and not text.strip("01")


def shown(text: str) -> str:
    """`text` in quotes, short enough for a message."""
    return repr(text if len(text) <= 80 else f"{text[:77]}...")


def check_strings(found: BitStrings, width: int) -> None:
    """Refuse the first entry that is not a string of `width` bits."""
    if not found.strings:
        raise InputError("there is no bit string")
    for index, string in enumerate(found.strings):
        if len(string) != width or not is_bits(string):
            raise InputError(f"{found.place(index)}: {_fault(string, width, found.strings)}")


def _fault(string: str, width: int, others: Sequence[str]) -> str:
    if not string:
        return "the bit string is missing"
    if re.fullmatch(r"0x[\da-f]+", string, re.IGNORECASE):
        return f"{shown(string)} is hexadecimal. Write it as {width} bits."
    if _NUMBER_WITH_POINT.fullmatch(string):
        return (
            f"{shown(string)} is a number. A spreadsheet makes one of a bit string, and loses its "
            f"leading zeros and all digits after the 15th. {_AS_TEXT}"
        )
    if stray := string.strip("01"):
        return f"{shown(string)} is not a bit string: {stray[0]!r} is not one of '0', '1'"
    fault = f"{shown(string)} has {len(string)} bit(s), for a circuit of {width} qubits"
    if len(string) > width or string != (string.lstrip("0") or "0"):
        return fault
    if any(len(other) > 1 and other[0] == "0" for other in others):
        return f"{fault}. Did a spreadsheet drop its leading zeros?"
    return (
        f"{fault}. No string here has leading zeros: a spreadsheet drops them when it takes the "
        f"strings for numbers. {_AS_TEXT}"
    )
