"""A YAML document that can name the line of each of its values."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import yaml

from feynbench.circuits import InputError

# YAML would read `bits: 0110` as the octal number 72, and `label: no` as false.
_TEXT_KEYS = ("bits", "label", "name")


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, value in node.value:
            if str(key.value) in seen:
                fault = f"the key {key.value!r} appears twice"
                raise yaml.MarkedYAMLError(problem=fault, problem_mark=key.start_mark)
            seen.add(str(key.value))
            if key.value in _TEXT_KEYS and isinstance(value, yaml.ScalarNode):
                value.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d+$"), "-+0123456789"
)


@dataclass(frozen=True)
class YamlFile:
    """`data` as Python values, and the syntax tree that remembers where they stood."""

    name: str
    data: Any
    root: yaml.Node

    @classmethod
    def parse(cls, name: str, content: bytes) -> Self:
        try:
            loader = _Loader(content)
            root = loader.get_single_node()
            if root is None:
                raise InputError("the file is empty")
            return cls(name, loader.construct_document(root), root)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise InputError(f"{name}:{line}: {error.problem}") from None
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            raise InputError(f"{name}: {str(error).splitlines()[0]}") from None

    def place(self, *path: str | int) -> str:
        """`file:line` of the value at `path`, or of the nearest enclosing one."""
        node, line = self.root, self.root.start_mark.line
        for step in path:
            if isinstance(node, yaml.SequenceNode) and isinstance(step, int):
                node = node.value[step]
                line = node.start_mark.line
            elif isinstance(node, yaml.MappingNode):
                for key, value in node.value:
                    if key.value == step:
                        node, line = value, key.start_mark.line
        return f"{self.name}:{line + 1}"


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
