"""A simulator as a program that a server can load."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from feynbench.simulators import Simulator

HERE = "{here}"


def plugin_file(reference: str) -> str | None:
    """The file that a simulator's or a family's name points to, if it points to one.

    >>> plugin_file("my dir/own.py:Own"), plugin_file("package.module:Own"), plugin_file("quimb")
    ('my dir/own.py', None, None)
    """
    location = reference.rpartition(":")[0].strip()
    return location if location.endswith(".py") else None


def anchored(reference: str, folder: str | Path) -> str:
    """`reference` with its file, if it has one, looked for in `folder`."""
    if not plugin_file(reference):
        return reference
    return os.path.normpath(Path(folder, os.path.expanduser(reference)))  # noqa: PTH111


def short_name(reference: str) -> str:
    """`reference` without the folders of its file."""
    return reference.rpartition("/")[2]


def program_arguments(name: str, options: Mapping[str, Any]) -> list[Any]:
    """The option `argv`, in which `{here}` is a folder. A plug-in's options stay as they are."""
    from feynbench.simulators import SIMULATORS

    argv = options.get("argv")
    return argv if name in SIMULATORS and isinstance(argv, list) else []


@dataclass(frozen=True)
class SimulatorProgram:
    """A simulator with its options, as JSON with sorted keys."""

    name: str
    options_json: str = "{}"
    folder: str = "."
    """Where a plug-in's file is looked for, and what `{here}` in `argv` stands for."""
    files: tuple[str, ...] = ()
    """The user's files that it needs, relative to `folder`."""
    python: str | None = None
    """The environment to run in: an absolute path or a command. See `find_interpreter`."""

    @classmethod
    def of(cls, name: str, options: Mapping[str, Any], **place: Any) -> Self:
        return cls(name, json.dumps(options, sort_keys=True), **place)

    def load(self) -> Simulator:
        # Imported late: in another environment it may be that environment's own. See `boot`.
        from feynbench.simulators import load_simulator

        options, folder = json.loads(self.options_json), Path(self.folder).absolute()
        if argv := program_arguments(self.name, options):
            # Single braces would be taken for placeholders.
            here = str(folder).replace("{", "{{").replace("}", "}}")
            options["argv"] = [
                word.replace(HERE, here) if isinstance(word, str) else word for word in argv
            ]
        return load_simulator(anchored(self.name, folder), **options)
