"""Durations and sizes as people write them."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise

from feynbench.circuits import InputError

_QUANTITY = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]*)\s*")
_PART = r"(\d++(?:\.\d++)?) *([a-z]++)"
_PARTS = re.compile(rf" *(?:{_PART},? *){{2,5}}")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d)")
_SECONDS = {"": 1, "ms": 1e-3} | {
    name: seconds
    for seconds, names in {
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3600: "h hr hrs hour hours",
        86400: "d day days",
    }.items()
    for name in names.split()
}
_BYTES = {"": 1, "b": 1} | {
    prefix + suffix: base**power
    for power, prefix in enumerate("kmgt", start=1)
    for suffix, base in (("", 1000), ("b", 1000), ("i", 1024), ("ib", 1024))
}


def parse_duration(value: object) -> float:
    """Seconds.

    >>> [parse_duration(text) for text in ("10m", "90 s", "1:30:00", "1h30m")]
    [600.0, 90.0, 5400.0, 5400.0]
    """
    if clock := _CLOCK.fullmatch(str(value)):
        value = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3])
    elif _PARTS.fullmatch(text := str(value).lower()):
        parts = [(float(amount), _SECONDS.get(unit, 0)) for amount, unit in re.findall(_PART, text)]
        units = [unit for _, unit in parts]
        if all(larger > smaller > 0 for larger, smaller in pairwise(units)):
            value = sum(amount * unit for amount, unit in parts) or value
    return _parse(value, _SECONDS, "a positive duration, such as 90s, 10m or 1h30m")


def parse_memory(value: object) -> int:
    """Bytes. GB is 10^9 and GiB is 2^30.

    >>> parse_memory("8GB"), parse_memory("1 GiB")
    (8000000000, 1073741824)
    """
    size = _parse(value, _BYTES, "an amount of memory, such as 500MB, 8GB or 8GiB")
    if size < 1e6:
        raise InputError(f"{value!r} is less than 1 MB. Give a unit, as in 8GB")
    return round(size)


def _parse(value: object, units: Mapping[str, float], expected: str) -> float:
    match = _QUANTITY.fullmatch(str(value).lower())
    amount = float(match[1]) * units.get(match[2], 0) if match else 0
    if not 0 < amount < math.inf:
        raise InputError(f"{value!r} is not {expected}")
    return amount
