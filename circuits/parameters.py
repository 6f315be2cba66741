"""Values for the parameters that a circuit leaves open."""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import isfinite
from typing import Any, Protocol

from feynbench.circuits.errors import InputError, InputWarning


class _Indexed(Protocol):
    def __getitem__(self, key: Any, /) -> Any: ...


Parameters = Mapping[Any, Any] | _Indexed
"""Values by name, by Qiskit `Parameter` or `ParameterVector` or by symbol, or a list or array."""


def by_name(given: Parameters | None, order: Sequence[str] | None = None) -> dict[str, Any]:
    """Each value under its parameter's name. A list needs the circuit's `order` of those names.

    >>> by_name({"v": [0.3, 0.8]}), by_name([0.3], order=["theta"])
    ({'v[0]': 0.3, 'v[1]': 0.8}, {'theta': 0.3})
    """
    values: Any = getattr(given, "param_dict", given)  # Cirq's ParamResolver.
    if values is None:
        return {}
    if not hasattr(values, "items"):
        return _in_order(values, order)
    named: dict[str, Any] = {}
    for key, each in values.items():
        for name, value in _elements(key, each):
            if name in named:
                raise InputError(f"the parameter {name!r} is given twice")
            named[name] = value
    return named


def _is_list(value: Any) -> bool:
    if isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0:
        return False
    return hasattr(value, "__len__") and hasattr(value, "__getitem__")


def _in_order(values: Any, order: Sequence[str] | None) -> dict[str, Any]:
    if not _is_list(values):
        raise InputError(f"'parameters' is a dict, a list or an array, not {values!r}")
    if order is None and len(values):
        raise InputError(
            "only a Qiskit circuit takes its parameters as a list. "
            "Give them by name, as in {'theta': 0.5}."
        )
    if len(values) != len(order := order or ()):
        raise InputError(f"{len(values)} value(s) are given for {len(order)} parameter(s)")
    return dict(zip(order, values, strict=True))


def _elements(key: Any, value: Any) -> Iterator[tuple[str, Any]]:
    """The names and values in one entry of a dict, which may stand for a whole vector."""
    name = str(getattr(key, "name", key))
    if _is_list(key):
        if not _is_list(value) or len(value) != len(key):
            raise InputError(f"the vector {name!r} needs {len(key)} value(s), not {value!r}")
        for element, each in zip(key, value, strict=True):
            yield str(getattr(element, "name", element)), each
    elif isinstance(key, str) and _is_list(value):
        for index, each in enumerate(value):
            yield f"{name}[{index}]", each
    else:
        yield name, value


def value_of(name: str, parameters: Parameters | None) -> float:
    """The finite value that was given for the open parameter `name`."""
    is_plain = isinstance(parameters, Mapping) and name in parameters
    given: Any = parameters if is_plain else by_name(parameters)
    if name not in given:
        others = f" Values were given for: {', '.join(map(str, given))}." if given else ""
        raise InputError(
            f"the parameter {name!r} has no value. Give one with --parameter {name}=0.5, or with "
            f"'parameters' in a sweep or in Python.{others}"
        )
    try:
        number = complex(given[name])
        value = float("nan") if number.imag else number.real
    except (TypeError, ValueError, OverflowError):
        value = float("nan")
    if not isfinite(value):
        raise InputError(f"the parameter {name!r} needs a finite number, not {given[name]!r}")
    return value


def warn_of_unused(given: Parameters | None, used: Collection[str], source: str) -> None:
    """A sweep gives the same values to all of its files, so a spare one is not an error."""
    if unused := [repr(name) for name in by_name(given) if name not in used]:
        message = f"{source}: the circuit has no parameter {' or '.join(unused)}"
        warnings.warn(InputWarning(message), stacklevel=2)
