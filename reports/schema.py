"""Checks for plain values read from YAML. Each returns the value in its normal form."""

from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any

Place = tuple[str | int, ...]
Check = Callable[[Any, Place], Any]


class ReportOptionError(ValueError):
    """A fault in the `report:` section. `path` holds the keys and indexes that lead to it."""

    def __init__(self, message: str, path: Place = ()) -> None:
        super().__init__(message)
        self.path = path


def unknown(kind: str, name: object, known: Collection[str]) -> str:
    """Say that `name` is not one of `known`, with the nearest match and the choices."""
    nearest = get_close_matches(str(name).lower(), known, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return f"unknown {kind} {name!r}.{hint} Choose from: {', '.join(known) or '(none)'}."


def text(value: Any, path: Place) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        raise ReportOptionError(f"expected text, not {value!r}", path)
    return str(value)


def scalar(value: Any, path: Place) -> Any:
    if not isinstance(value, str | int | float):
        raise ReportOptionError(f"expected a number or a word, not {value!r}", path)
    return value


def choice(kind: str, known: Collection[str]) -> Check:
    """One of `known`, in any letter case."""

    def check(value: Any, path: Place) -> str:
        if isinstance(value, str) and value in known:
            return value
        for name in known:
            if name.lower() == str(value).lower():
                return name
        raise ReportOptionError(unknown(kind, value, known), path)

    return check


def listed(item: Check, may_be_empty: bool = False) -> Check:
    """A list of `item`. A lone value stands for a list of one."""

    def check(value: Any, path: Place) -> list[Any]:
        if not isinstance(value, list):
            return [item(value, path)]
        if not value and not may_be_empty:
            raise ReportOptionError("the list is empty", path)
        return [item(each, (*path, index)) for index, each in enumerate(value)]

    return check


def mapping_of(item: Check) -> Check:
    """Any keys, each with an `item`."""

    def check(value: Any, path: Place) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise ReportOptionError(f"expected 'key: value' pairs, not {value!r}", path)
        return {str(key).lower(): item(each, (*path, key)) for key, each in value.items()}

    return check


def record(keys: Mapping[str, Check], required: Collection[str] = ()) -> Check:
    """Some of `keys`, each with a value that passes its check."""

    def check(value: Any, path: Place) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise ReportOptionError(f"expected keys among {', '.join(keys)}, not {value!r}", path)
        checked = {}
        for written, each in value.items():
            key = choice("key", keys)(written, (*path, written))
            checked[key] = keys[key](each, (*path, written))
        for key in required:
            if key not in checked:
                raise ReportOptionError(f"the key {key!r} is missing", path)
        return checked

    return check
