"""Checking that a value read from JSON has the expected types.

>>> record({"runs": list_of(record({"id": TEXT}))})({"runs": [{"id": 7}]})
'.runs[0].id is 7, not text'
"""

import json
from collections.abc import Callable, Collection, Mapping
from sys import float_info
from typing import Any

Shape = Callable[[Any], str | None]
"""Gives None for a good value, and else the path to its first fault and the cause."""

_MOST_CHARACTERS_SHOWN = 30


def plain(expected: str, accepts: Callable[[Any], bool]) -> Shape:
    return lambda value: None if accepts(value) else _mismatch(value, expected)


def one_of(words: Collection[str]) -> Shape:
    known = set(words)
    return plain(f"one of {', '.join(words)}", lambda value: type(value) is str and value in known)


def made_of(expected: str, characters: str) -> Shape:
    return plain(expected, lambda value: type(value) is str and not value.strip(characters))


def or_null(shape: Shape) -> Shape:
    return lambda value: None if value is None else shape(value)


def list_of(shape: Shape) -> Shape:
    def check(values: Any) -> str | None:
        if type(values) is not list:
            return _mismatch(values, "a list")
        faults = enumerate(map(shape, values))
        return next((f"[{index}]{fault}" for index, fault in faults if fault), None)

    return check


def values_of(shape: Shape) -> Shape:
    """An object with any keys."""
    return lambda value: OBJECT(value) or record(dict.fromkeys(value, shape))(value)


def record(required: Mapping[str, Shape], optional: Mapping[str, Shape] | None = None) -> Shape:
    """An object, which may have further keys."""
    shapes = {**(optional or {}), **required}

    def check(value: Any) -> str | None:
        if type(value) is not dict:
            return OBJECT(value)
        for key, shape in shapes.items():
            if key in value:
                if fault := shape(value[key]):
                    return f".{key}{fault}"
            elif key in required:
                return f".{key} is missing"
        return None

    return check


def _mismatch(value: Any, expected: str) -> str:
    text = json.dumps(value)
    shown = text if len(text) <= _MOST_CHARACTERS_SHOWN else f"{text[:_MOST_CHARACTERS_SHOWN]}…"
    return f" is {shown}, not {expected}"


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= float_info.max


TEXT = plain("text", lambda value: type(value) is str)
FLAG = plain("true or false", lambda value: type(value) is bool)
OBJECT = plain("an object", lambda value: type(value) is dict)
SCALAR = plain("a single value", lambda value: type(value) not in (list, dict))
NUMBER = plain("a number", _is_number)
AMOUNT = plain("a number from 0", lambda value: _is_number(value) and value >= 0)
INTEGER = plain("a whole number", lambda value: type(value) is int and abs(value) < 2**63)
COUNT = plain("a whole number from 0", lambda value: type(value) is int and 0 <= value < 2**63)
