"""Values for the parameters that a circuit leaves open."""

import warnings
from collections.abc import Collection, Mapping
from math import isfinite

from feynbench.circuits.errors import InputError, InputWarning

Parameters = Mapping[str, float]


def parse_parameter(text: str) -> tuple[str, float]:
    """The name and the value in `NAME=VALUE`. The value may be an expression, as in OpenQASM.

    >>> parse_parameter("theta = pi/4")
    ('theta', 0.7853981633974483)
    """
    from feynbench.circuits.formats.qasm.syntax import parse_number

    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f"expected a parameter as NAME=VALUE, such as theta=0.5, not {text!r}")
    try:
        return name, parse_number(value)
    except InputError:
        raise InputError(
            f"the parameter {name!r} needs a real number such as 0.5 or pi/4, not {value!r}"
        ) from None


def value_of(name: str, given: Parameters | None) -> float:
    """The finite value that was given for the open parameter `name`."""
    if not given or name not in given:
        others = f" Values were given for: {', '.join(map(str, given))}." if given else ""
        raise InputError(
            f"the parameter {name!r} has no value. Give one with --parameter {name}=0.5, or with "
            f"'parameters' in a sweep or in Python.{others}"
        )
    try:
        value = float(given[name])
    except (TypeError, ValueError, OverflowError):
        value = float("nan")
    if not isfinite(value):
        raise InputError(f"the parameter {name!r} needs a finite number, not {given[name]!r}")
    return value


def warn_of_unused(given: Parameters | None, used: Collection[str], source: str) -> None:
    """A sweep gives the same values to all of its files, so a spare one is not an error."""
    if unused := [repr(name) for name in given or () if name not in used]:
        message = f"{source}: the circuit has no parameter {' or '.join(unused)}"
        warnings.warn(InputWarning(message), stacklevel=2)
