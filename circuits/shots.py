"""A processor's shots: from a file, a list, an array or a dict of counts."""

import os
import warnings
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import accumulate
from numbers import Real
from typing import Any

from feynbench.circuits.bit_files import read_bit_file
from feynbench.circuits.bit_files.strings import BitStrings, check_strings
from feynbench.circuits.errors import InputError, InputWarning

ShotSource = str | os.PathLike[str] | Iterable[Any] | Mapping[str, int]


def read_shots(source: ShotSource, width: int) -> BitStrings:
    """Strings of `width` bits, each with a count above 0.

    >>> read_shots({"0 1": 3, "1 1": 0}, 2)
    BitStrings(strings=['01'], counts=[3], lines=[1], unit='entry')
    """
    name = "shots"
    if isinstance(source, str | os.PathLike):
        name, found = str(source), read_bit_file(source, width)
    else:
        try:
            check_strings(found := _of_object(source), width)
        except InputError as error:
            raise InputError(f"shots: {error}") from None
    if found.counts is None:
        raise InputError(
            f"{name}: the numbers beside the strings are not counts. A score needs how often each "
            "string came up."
        )
    kept = [row for row in zip(found.strings, found.counts, found.lines, strict=True) if row[1]]
    if not kept:
        raise InputError(f"{name}: every count is 0")
    strings, counts, lines = map(list, zip(*kept, strict=True))
    return replace(found, strings=strings, counts=counts, lines=lines)


def first_shots(shots: BitStrings, count: int) -> BitStrings:
    """The first `count` of them. The last entry that is taken may lose some of its count."""
    assert shots.counts
    if count >= sum(shots.counts):
        return shots
    if max(shots.counts) > 1:
        message = (
            f"these are counts, which keep no order of the shots. The first {count:,} are no fair "
            "sample, so their score is biased: score them all, or give one shot a line."
        )
        warnings.warn(InputWarning(message), stacklevel=2)
    totals = list(accumulate(shots.counts))
    size = bisect_left(totals, count) + 1
    counts = [*shots.counts[: size - 1], shots.counts[size - 1] - (totals[size - 1] - count)]
    return BitStrings(shots.strings[:size], counts, shots.lines[:size], shots.unit)


def _of_object(source: Any) -> BitStrings:
    if hasattr(source, "get_bitstrings"):  # Qiskit's BitArray.
        source = source.get_bitstrings()
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise TypeError(
            "shots are a path, a list of bit strings or a dict of counts, "
            f"not {type(source).__name__}"
        )
    strings = [_string(entry, number) for number, entry in enumerate(source, 1)]
    counts = list(source.values()) if isinstance(source, Mapping) else [1] * len(strings)
    are_counts = all(isinstance(c, Real) and not c < 0 and c % 1 == 0 for c in counts)
    places = range(1, len(strings) + 1)
    return BitStrings(strings, list(map(int, counts)) if are_counts else None, places, "entry")


def _string(entry: Any, number: int) -> str:
    if isinstance(entry, str):
        return entry.replace(" ", "")
    bits = list(entry) if isinstance(entry, Iterable) else []
    if bits and all(bit in (0, 1) for bit in bits):
        return "".join(str(int(bit)) for bit in bits)
    raise InputError(f"entry {number}: {str(entry)[:60]} is neither a bit string nor a row of bits")
