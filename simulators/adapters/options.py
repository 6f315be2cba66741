"""Checks of the options that users give to the adapters."""

from math import inf
from random import Random
from typing import Any

from feynbench.circuits import InputError, unknown_name


def check_type(option: str, value: object, kind: type, expected: str) -> None:
    """Refuse a `value` that is neither a `kind` nor None, which stands for the default."""
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{option} must be {expected}, not {value!r}")


def check_number(option: str, value: Any, minimum: float = 0, *, whole: bool = False) -> None:
    """Refuse a `value` that is neither None nor a finite number of at least `minimum`."""
    if value is None:
        return
    is_number = type(value) in ((int,) if whole else (int, float))
    if not (is_number and minimum <= value < inf):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{option} must be {kind} of at least {minimum}, not {value!r}")


def check_search_budget(simulator: str, max_time: object, max_repeats: object) -> None:
    """Check the two options that bound a path search."""
    check_number(f"{simulator} option max_time (seconds)", max_time)
    check_number(f"{simulator} option max_repeats", max_repeats, 1, whole=True)


def check_precision(simulator: str, precision: object) -> None:
    if precision not in ("double", "single"):
        fault = unknown_name(f"{simulator} precision", str(precision), ("double", "single"))
        raise InputError(fault)


def library_seed(seed: int) -> int:
    """A seed from 1 to 2^31 − 1. Libraries take 0 or a negative one to mean 'unseeded'."""
    return Random(seed).randrange(1, 2**31)
