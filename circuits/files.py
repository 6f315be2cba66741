"""Circuit files: from bytes to text, and from text to the reader of its format."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from os import PathLike
from pathlib import Path

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError
from feynbench.circuits.grcs import parse_grcs
from feynbench.circuits.qasm_reader import parse_qasm

_STARTS_LIKE_GRCS = re.compile(r"(?:\s|#.*)*+(?:[-+\d]|\Z)")


def read_circuit(path: str | PathLike[str]) -> Circuit:
    """Read a file of GRCS text or OpenQASM 2. The content decides which, not the name."""
    try:
        text = _decode(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file. Expected OpenQASM 2 or GRCS text.")
    parse = parse_grcs if _STARTS_LIKE_GRCS.match(text) else parse_qasm
    return parse(text, str(path))


def _decode(content: bytes) -> str:
    """Undecodable bytes become U+FFFD: harmless in a comment, and an error with a line outside."""
    encoding = "utf-16" if content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig"
    return content.decode(encoding, errors="replace").replace("\r\n", "\n").replace("\r", "\n")
