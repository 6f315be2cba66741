"""JSON, and Python's printed dicts and lists: counts by string, or a list of shots or records."""

import json
import re
from collections.abc import Sequence
from typing import Any

from feynbench.circuits.bit_files.columns import Table, strings_of_table
from feynbench.circuits.bit_files.headings import Role, role_of
from feynbench.circuits.bit_files.limits import check_entries
from feynbench.circuits.bit_files.strings import BitStrings
from feynbench.circuits.errors import InputError

_COMMENT_LINE = re.compile(r"^[ \t]*(#|//|```).*", re.MULTILINE)
_TRAILING_COMMA = re.compile(r",(?=\s*[}\]])")
_START = re.compile(r"\s*(?:Counter\(\s*)?(?=[{\[])")
_BETWEEN_VALUES = re.compile(r"[\s)]*")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")


class _Object(list[tuple[str, Any]]):
    """A JSON object as its pairs, so that a key that comes twice is kept."""


def parse_json(text: str, width: int) -> BitStrings | None:
    """None if `text` is not meant as JSON."""
    text = _COMMENT_LINE.sub("", text)
    if not (start := _START.match(text)):
        return None
    check_entries(max(text.count("[") + text.count("{"), text.count('"') // 2) - 1)
    if '"' not in text:
        text = _NUMPY_SCALAR.sub(r"\1", text).replace("'", '"')
    try:
        value = _unwrapped(_parsed(_TRAILING_COMMA.sub(" ", text), start.end()))
    except json.JSONDecodeError as error:
        if "{" not in text and text.count("[") == text.count("]"):
            return None  # NumPy prints arrays without commas.
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    check_entries(len(value))
    rows, names = _rows(value, width)
    lines = _lines(text, rows)
    table = Table(rows, lines or range(1, len(rows) + 1), names, "line" if lines else "entry")
    return strings_of_table(table, width)


def _parsed(text: str, position: int) -> Any:
    """The value in `text`, or the list of its values if there are several, as in JSON Lines."""
    decoder = json.JSONDecoder(
        object_pairs_hook=_Object, parse_int=str, parse_float=str, parse_constant=str
    )
    values = []
    while position < len(text):
        value, position = decoder.raw_decode(text, position)
        values.append(value)
        if gap := _BETWEEN_VALUES.match(text, position):
            position = gap.end()
    return values[0] if len(values) == 1 else values


def _is_counts(value: Any) -> bool:
    return isinstance(value, _Object) and any(key[:1].isdigit() for key, _ in value)


def _unwrapped(value: Any) -> Any:
    """The shots in something like {"backend": "...", "counts": {...}}."""
    if not isinstance(value, _Object):
        return _unwrapped(value[0]) if len(value) == 1 and isinstance(value[0], _Object) else value
    if _is_counts(value) or not value:
        return value
    inner = [(key, each) for key, each in value if isinstance(each, list)]
    if not inner:
        return [value]
    named = [pair for pair in inner if role_of(pair[0]) in (Role.BITS, Role.COUNT)] or inner
    has_own_count = any(role_of(key) is Role.COUNT for key, _ in value if key != "shots")
    if len(named) == 1 and (role_of(named[0][0]) is Role.COUNT or not has_own_count):
        return _unwrapped(named[0][1])
    keys = ", ".join(repr(key) for key, _ in value[:8])
    raise InputError(f"it is not clear which of {keys} to read. Save the counts or shots alone.")


def _rows(value: Any, width: int) -> tuple[list[list[str]], list[str]]:
    """The cells of each entry, and the names of the columns if they have any."""
    if isinstance(value, _Object):
        rows = [[key, _cell(each)] for key, each in value]
        are_fractions = all(re.fullmatch(r"[-+.\deE]+", cell) for _, cell in rows) and any(
            re.match(r"0\.\d*[1-9]|.*[eE]-", cell) for _, cell in rows
        )
        return rows, ["bits", "probability" if are_fractions else "count"]
    if any(map(_is_counts, value)):
        raise InputError("this holds the counts of several experiments. Save one of them alone.")
    if value and all(isinstance(each, _Object) for each in value):
        names = list(dict.fromkeys(key for record in value for key, _ in record))
        return [[_cell(record.get(name)) for name in names] for record in map(dict, value)], names
    if len(value) == width and all(each in ("0", "1") for each in value):
        return [value], []
    rows = [list(map(_cell, each)) if isinstance(each, list) else [_cell(each)] for each in value]
    return rows, []


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, list) and all(each in ("0", "1") for each in value):
        return "".join(value)
    return value if isinstance(value, str) else "" if value is None else "[...]"


def _lines(text: str, rows: Sequence[Sequence[str]]) -> list[int] | None:
    """The line of each row, if each starts with a quoted cell."""
    lines, line, position = [], 1, 0
    for row in rows:
        found = text.find(f'"{row[0]}"', position) if row else -1
        if found < 0:
            return None
        line += text.count("\n", position, found)
        lines.append(line)
        position = found + 1
    return lines
