"""A sweep's simulators, each with the user's files that define it."""

import hashlib
import inspect
import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError
from feynbench.circuits.plugins import load_object
from feynbench.harness.config.model import Column
from feynbench.harness.config.yaml_loader import unquoted
from feynbench.harness.workers.environments import MissingSimulatorError, anchored_python
from feynbench.harness.workers.inspection import check_program
from feynbench.harness.workers.programs import (
    HERE,
    SimulatorProgram,
    anchored,
    plugin_file,
    program_arguments,
    short_name,
)
from feynbench.schema.sections import respelt
from feynbench.simulators import SIMULATORS, find_simulator


@dataclass(frozen=True)
class Contender:
    """One simulator with its options, under its column's heading."""

    label: str
    options: dict[str, Any]
    program: SimulatorProgram
    definition: str
    """Changes with the options and the content of its files, not with the folder they are in."""
    python: str | None = None
    """As the config has it."""
    missing: str | None = None
    """For a peer that is not installed, how to get it."""


def with_its_own_python(column: Column, folder: Path) -> Column:
    """`column`, with `python` among its options if the simulator has an option of that name."""
    if column.python is None or "python" not in _declared_options(column.name, folder):
        return column
    moved = column.model_copy(update={"python": None})
    moved.options["python"] = column.python
    return moved


def with_numbers_read(name: str, options: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """`options`, with a quoted number read as a number wherever the simulator takes one."""
    quoted = [key for key, value in options.items() if unquoted(value) is not value]
    declared = _declared_options(name, folder) if quoted else {}
    numbers = (key for key in quoted if key in declared and _takes_numbers(declared[key]))
    return {**options, **{key: unquoted(options[key]) for key in numbers}}


def _declared_options(name: str, folder: Path) -> Mapping[str, inspect.Parameter]:
    """Empty if the simulator does not load here. That is reported where it is to run."""
    try:
        constructor = load_object(find_simulator(anchored(name, folder)).target)
        return inspect.signature(constructor).parameters
    except (ValueError, TypeError):
        return {}


def _takes_numbers(option: inspect.Parameter) -> bool:
    if option.annotation is option.empty:
        return isinstance(option.default, int | float)
    kinds = set(re.findall(r"\w+", str(option.annotation)))
    return "str" not in kinds and not kinds.isdisjoint(("int", "float", "bool"))


def load_contender(column: Column, folder: Path) -> Contender:
    """Check that the simulator can be constructed. Its paths are relative to `folder`."""
    name, options, folder = column.name, column.options, folder.absolute()
    if name in SIMULATORS:
        options = respelt(options, [key.lower() for key in options])
    typed = with_numbers_read(name, options, folder)
    if name in SIMULATORS:
        options = typed  # A plug-in's runs keep their ids, since it may have read the text itself.
    if file := plugin_file(name):
        name = f"{_relative(file, folder)}:{name.rpartition(':')[2].strip()}"
    files = tuple(dict.fromkeys(_files(name, options, column.depends_on, folder)))
    python = anchored_python(column.python, folder)
    program = SimulatorProgram.of(name, typed, folder=str(folder), files=files, python=python)
    paths, missing = [os.path.normpath(folder / file) for file in files], None
    try:
        if source := check_program(program):
            paths.append(source)
    except MissingSimulatorError as error:
        missing = str(error)
    parts = [short_name(name), options, *map(_digest, paths)]
    if column.python:
        parts.append({"python": column.python})
    definition = json.dumps(parts, sort_keys=True)
    return Contender(column.label, options, program, definition, column.python, missing)


def _files(name: str, options: dict[str, Any], listed: list[str], folder: Path) -> Iterator[str]:
    if file := plugin_file(name):
        yield file
    for argument in map(str, program_arguments(name, options)):
        _, found, path = argument.partition(f"{HERE}/")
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
