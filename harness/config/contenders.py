"""A sweep's simulators, each with the user's files that define it."""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError
from feynbench.harness.config.model import Column
from feynbench.harness.workers.programs import HERE, SimulatorProgram, plugin_file, short_name
from feynbench.schema.sections import respelt
from feynbench.simulators import SIMULATORS


@dataclass(frozen=True)
class Contender:
    """One simulator with its options, under its column's heading."""

    label: str
    options: dict[str, Any]
    program: SimulatorProgram
    definition: str
    """Changes with the options and the content of its files, not with the folder they are in."""


def load_contender(column: Column, folder: Path) -> Contender:
    """Check that the simulator can be constructed. Its paths are relative to `folder`."""
    name, options, folder = column.name, column.options, folder.absolute()
    if name in SIMULATORS:
        options = respelt(options, [key.lower() for key in options])
    if file := plugin_file(name):
        name = f"{_relative(file, folder)}:{name.rpartition(':')[2].strip()}"
    files = tuple(dict.fromkeys(_files(name, options, column.depends_on, folder)))
    program = SimulatorProgram.of(name, options, folder=str(folder), files=files)
    program.load()
    paths = [os.path.normpath(folder / file) for file in files]
    module = None if file else sys.modules.get(name.rpartition(":")[0])
    if source := getattr(module, "__file__", None):
        paths.append(source)
    definition = json.dumps([short_name(name), options, *map(_digest, paths)], sort_keys=True)
    return Contender(column.label, options, program, definition)


def _files(name: str, options: dict[str, Any], listed: list[str], folder: Path) -> Iterator[str]:
    if file := plugin_file(name):
        yield file
    if name == "command" and isinstance(options.get("argv"), list):
        for word in map(str, options["argv"]):
            _, found, path = word.partition(f"{HERE}/")
            if found and (folder / path).is_file():
                yield path
    yield from (_relative(path, folder) for path in listed)


def _relative(path: str, folder: Path) -> str:
    return os.path.relpath(folder / os.path.expanduser(path), folder)  # noqa: PTH111


def _digest(path: str) -> str:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
