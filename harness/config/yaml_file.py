"""A YAML document that can name the line of each of its values."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import yaml

from feynbench.circuits import InputError
from feynbench.circuits.text import decode
from feynbench.harness.config.python_values import plain_values
from feynbench.harness.config.yaml_loader import Loader

MAX_BYTES = 1_000_000


@dataclass(frozen=True)
class YamlFile:
    """`data` as Python values, and the syntax tree that remembers where they stood."""

    name: str
    data: Any
    root: yaml.Node
    has_lines: bool = True
    """False for values that came from Python, whose places are named by their keys."""

    @classmethod
    def from_values(cls, name: str, values: Mapping[str, Any]) -> Self:
        """`values`, read as the file that spells them would be."""
        # JSON is YAML in which every text has quotes, so that none turns into a number.
        text = json.dumps(plain_values(values, name), ensure_ascii=False)
        return replace(cls.parse(name, text.encode()), has_lines=False)

    @classmethod
    def parse(cls, name: str, content: bytes) -> Self:
        if len(content) > MAX_BYTES:
            raise InputError(f"{name}: a sweep's file may have at most {MAX_BYTES:,} bytes")
        text = decode(content)
        # YAML forbids tabs in most places where people type them. Editors differ in their width.
        for width in (8, 4) if "\t" in text else ():
            with suppress(InputError):
                return cls._parse_text(name, text.expandtabs(width))
        return cls._parse_text(name, text.expandtabs(2))

    @classmethod
    def _parse_text(cls, name: str, text: str) -> Self:
        try:
            loader = Loader(text)
            root = loader.get_single_node()
            if root is None:
                raise InputError("the file is empty")
            return cls(name, loader.construct_document(root), root)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise InputError(f"{name}:{line}: {error.problem}{_opening(error, line)}") from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            raise InputError(f"{name}:{line}: {chr(error.character)!r} is not text") from None
        except (yaml.YAMLError, ValueError, LookupError) as error:
            raise InputError(f"{name}: {error}") from None

    def place(self, *path: object) -> str:
        """`file:line` of the value at `path`, or of the nearest enclosing one."""
        if not self.has_lines:
            return self.name + "".join(f"[{step!r}]" for step in path)
        node, line = self.root, self.root.start_mark.line
        for step in path:
            if isinstance(node, yaml.SequenceNode) and isinstance(step, int):
                node = node.value[step]
                line = node.start_mark.line
            elif isinstance(node, yaml.MappingNode):
                for key, value in node.value:
                    if key.value.lower() == str(step).lower():
                        node, line = value, key.start_mark.line
        return f"{self.name}:{line + 1}"


def _opening(error: yaml.MarkedYAMLError, line: int) -> str:
    """An unclosed bracket or quote is noticed lines after the place to mend it."""
    if error.context_mark and error.context_mark.line + 1 < line:
        return f", {error.context} from line {error.context_mark.line + 1}"
    return ""


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
