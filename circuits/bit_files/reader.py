"""From a file's bytes, within the limits, to the reader of its format."""

import gzip
import os
import sys
import zlib
from io import BytesIO
from pathlib import Path

from feynbench.circuits.bit_files.from_json import parse_json
from feynbench.circuits.bit_files.from_text import parse_text
from feynbench.circuits.bit_files.limits import check_bytes, check_entries
from feynbench.circuits.bit_files.strings import BitStrings, check_strings
from feynbench.circuits.errors import InputError
from feynbench.circuits.public_data import fetch, is_public
from feynbench.circuits.streams import GZIP_MAGIC, read_within_limit
from feynbench.circuits.text import decode

_NPY = b"\x93NUMPY"
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive, such as a .npz or .xlsx file, is not read",
    b"\x80": "a pickle is not read, because it can run code",
}
_FORMATS = "Give text, CSV, JSON or .npy, plain or gzipped."


def read_bit_file(
    path: str | os.PathLike[str], width: int, *, allow_pattern: bool = False
) -> BitStrings:
    """The strings of `width` bits in a file, or for "-" on standard input.

    The content decides the format. With `allow_pattern`, the file may instead hold a single pattern
    such as `01..`.
    """
    source = "standard input" if str(path) == "-" else str(path)
    path = fetch(str(path)) if is_public(path) else path
    try:
        if str(path) == "-":
            data = read_within_limit(sys.stdin.buffer, check_bytes)
        else:
            with Path(path).expanduser().open("rb") as file:
                check_bytes(os.fstat(file.fileno()).st_size)
                data = read_within_limit(file, check_bytes)
        return parse_bit_file(data, width, allow_pattern=allow_pattern)
    except OSError as error:
        raise InputError(f"{source}: cannot read the file: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def parse_bit_file(data: bytes, width: int, *, allow_pattern: bool = False) -> BitStrings:
    r"""Like `read_bit_file`, for the file's content.

    >>> parse_bit_file(b"bits;count\n00 11;412\n01 01;97\n", 4)
    BitStrings(strings=['0011', '0101'], counts=[412, 97], lines=[2, 3], unit='line')
    """
    if data.startswith(GZIP_MAGIC):
        data = _decompress(data)
    if data.startswith(_NPY):
        from feynbench.circuits.bit_files.from_npy import parse_npy

        found = parse_npy(data, width)
    else:
        text = _text(data)
        pattern = text.strip()
        if allow_pattern and len(pattern) == width and not pattern.strip("01."):
            return BitStrings([pattern], [1], [text.count("\n", 0, text.index(pattern)) + 1])
        found = parse_json(text, width) or parse_text(text, width)
    check_entries(len(found.strings))
    check_strings(found, width)
    return found


def _decompress(data: bytes) -> bytes:
    try:
        return read_within_limit(gzip.GzipFile(fileobj=BytesIO(data)), check_bytes)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the file is damaged or cut short: {error}") from None


def _text(data: bytes) -> str:
    for start, cause in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{cause}. {_FORMATS}")
    text = decode(data)
    if "\0" in text:
        raise InputError(f"not a text file. {_FORMATS}")
    return text
