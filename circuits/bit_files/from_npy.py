"""NumPy's .npy files. Only the header is parsed, so nothing can be unpickled."""

import warnings
from io import BytesIO
from math import prod
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy

from feynbench.circuits.bit_files.columns import Table, strings_of_table
from feynbench.circuits.bit_files.limits import check_bytes, check_entries
from feynbench.circuits.bit_files.strings import BitStrings
from feynbench.circuits.errors import InputError

_EXPECTED = "Save an array of strings, or an array of 0 and 1 with a row for each shot."


def parse_npy(data: bytes, width: int) -> BitStrings:
    array = _array(data)
    if array.dtype.kind in "SU":
        return _of_strings(array, width)
    if array.ndim == 1 and (len(array) == width or width == 1):
        array = array.reshape(-1, width)
    if array.ndim != 2:
        raise InputError(f"the array has numbers in the shape {array.shape}. {_EXPECTED}")
    if (strays := (array != 0) & (array != 1)).any():
        row, column = divmod(int(strays.argmax()), array.shape[1])
        raise InputError(f"entry {row + 1}: {array[row, column]} is not a bit. {_EXPECTED}")
    if array.shape[1] != width:
        raise InputError(
            f"entry 1: a row has {array.shape[1]} bit(s), for a circuit of {width} qubits"
        )
    digits = (array.astype(np.uint8) + ord("0")).tobytes().decode()
    strings = [digits[start : start + width] for start in range(0, len(digits), width)]
    return BitStrings(strings, [1] * len(strings), range(1, len(strings) + 1), "entry")


def _array(data: bytes) -> Any:
    file = BytesIO(data)
    try:
        is_first_version = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, is_fortran, dtype = read_header(file)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError, MemoryError):
        raise InputError("the header of this .npy file is damaged") from None
    if dtype.hasobject:
        raise InputError(
            "the array holds Python objects, which are never unpickled. "
            "Save it as array.astype(str)."
        )
    if dtype.kind not in "SUbiuf" or len(shape) > 2:
        raise InputError(f"the array has the type {dtype} and the shape {shape}. {_EXPECTED}")
    if min(shape, default=1) < 1 or not dtype.itemsize:
        raise InputError("there is no bit string")
    num_bytes = prod(shape) * dtype.itemsize
    check_bytes(num_bytes)
    check_entries(shape[0] if shape else 1)
    if (present := len(data) - file.tell()) != num_bytes:
        cause = "is cut short" if present < num_bytes else "holds more than one array"
        raise InputError(f"the file {cause}: it has {present:,} bytes of data, not {num_bytes:,}")
    array = np.frombuffer(data, dtype, offset=file.tell())
    return array.reshape(shape or (1,), order="F" if is_fortran else "C")


def _of_strings(array: Any, width: int) -> BitStrings:
    array = np.ascontiguousarray(array, array.dtype.newbyteorder("=")).reshape(len(array), -1)
    codes = array.view(np.uint8 if array.dtype.kind == "S" else np.uint32)
    if (strays := (codes > 127).any(axis=1)).any():
        raise InputError(f"entry {strays.argmax() + 1}: a character is not one of '0', '1'")
    rows = [row.astype(str).tolist() for row in array]
    return strings_of_table(Table(rows, range(1, len(rows) + 1), unit="entry"), width)
