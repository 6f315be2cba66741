"""YAML with the numbers of version 1.2, no duplicate keys, and only values that JSON can hold."""

import operator
import re
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

import yaml

MAX_NESTING = 50
MAX_VALUES = 1_000_000
"""Once aliases are expanded, by which a few lines can stand for billions."""
MAX_EXPANDED_BYTES = 10_000_000

_TAG = "tag:yaml.org,2002:"
_KINDS = ("null", "bool", "str", "float", "int", "seq", "map")
# `bits: 0110` is no number, and `label: no` is not false.
_TEXT_KEYS = ("bits", "label", "name", "argv", "files", "walltime", "observable", "python")
_DECIMAL = re.compile(r"[-+]?(\d[\d_]*(\.\d*)?|\.\d+)([eE][-+]?\d+)?$")


class Loader(yaml.SafeLoader):
    """YAML 1.1 would read 010 as 8, 1:30 as 90, 1e3 as text and 2025-10-08 as a date."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [each for each in resolvers if each[0].endswith(("null", "bool", "merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }
    yaml_constructors = {  # noqa: RUF012
        tag: constructor
        for tag, constructor in yaml.SafeLoader.yaml_constructors.items()
        if tag is None or tag.removeprefix(_TAG) in _KINDS
    }
    _depth = 0

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node | None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            _refuse(f"values may be nested at most {MAX_NESTING} deep", self.get_mark())
        node = super().compose_node(parent, index)
        self._depth -= 1
        return node

    def construct_document(self, node: yaml.Node) -> Any:
        _check(node, {})
        return super().construct_document(node)


def _number(loader: Loader, node: yaml.ScalarNode) -> int | float:
    """A whole number stays one when it is written as 1e3, so that it defines the same run."""
    if not _DECIMAL.match(node.value) or abs(value := float(node.value.replace("_", ""))) > 1e300:
        _refuse(f"{node.value[:40]!r} is not a number in range", node.start_mark)
    if not set(node.value) & set(".eE"):
        return int(node.value.replace("_", ""))
    return int(value) if value.is_integer() and "e" in node.value.lower() else value


Loader.add_implicit_resolver(f"{_TAG}float", _DECIMAL, "-+.0123456789")
Loader.add_constructor(f"{_TAG}float", _number)


def unquoted(value: Any) -> Any:
    """The number or truth value that a text spells, and any other value as it is.

    >>> unquoted("1e3"), unquoted(" 0.5"), unquoted("False"), unquoted("4GB")
    (1000, 0.5, False, '4GB')
    """
    text = value.strip().lower() if isinstance(value, str) else ""
    if text in ("true", "false") or _DECIMAL.match(text):
        with suppress(yaml.YAMLError):
            return yaml.load(text, Loader)
    return value


class _Extent(NamedTuple):
    """The size of a value once its aliases are expanded."""

    values: int
    bytes: int
    depth: int


def _check(node: yaml.Node, known: dict[yaml.Node, _Extent | None]) -> _Extent:
    """Check the keys and the size of `node`. `known` has None for the nodes that enclose it."""
    if node in known:
        return known[node] or _refuse("an alias refers to its own value", node.start_mark)
    known[node] = None
    if isinstance(node, yaml.ScalarNode):
        if "\ufffd" in node.value:
            _refuse("this line is not valid UTF-8. Save the file as UTF-8", node.start_mark)
        known[node] = extent = _Extent(1, len(node.value.encode(errors="replace")), 1)
        return extent
    keys, children = [], node.value
    if isinstance(node, yaml.MappingNode):
        _check_keys(node)
        keys, children = [key for key, _ in node.value], [value for _, value in node.value]
    parts = [_check(child, known) for child in children]
    extent = _Extent(
        values=1 + sum(part.values for part in parts),
        bytes=sum(part.bytes for part in parts) + sum(len(key.value) for key in keys),
        depth=1 + max((part.depth for part in parts), default=0),
    )
    if any(map(operator.gt, extent, (MAX_VALUES, MAX_EXPANDED_BYTES, MAX_NESTING))):
        _refuse(
            f"with its aliases expanded, a file may hold at most {MAX_VALUES:,} values, "
            f"nested {MAX_NESTING} deep, and {MAX_EXPANDED_BYTES:,} bytes of text",
            node.start_mark,
        )
    known[node] = extent
    return extent


def _check_keys(node: yaml.MappingNode) -> None:
    seen = set()
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            fault = "a key must be a word. Put quotes around text that starts with '{'"
            _refuse(fault, key.start_mark)
        if key.value in seen:
            _refuse(f"the key {key.value!r} appears twice", key.start_mark)
        seen.add(key.value)
        if key.value != "<<":
            key.tag = f"{_TAG}str"
        if key.value.lower() in _TEXT_KEYS:
            for each in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if isinstance(each, yaml.ScalarNode):
                    each.tag = f"{_TAG}str"


def _refuse(fault: str, mark: Any) -> NoReturn:
    raise yaml.MarkedYAMLError(problem=fault, problem_mark=mark)
