"""Users' own Python objects, named as `path/file.py:Name` or `module:Name`."""

import sys
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from traceback import walk_tb
from types import ModuleType
from typing import Any

from feynbench.circuits.errors import InputError, unknown_name


def load_object(reference: str) -> Any:
    """The object that `reference` names. A relative path starts at the current folder.

    >>> load_object("math:pi")
    3.141592653589793
    """
    location, _, name = (part.strip() for part in reference.rpartition(":"))
    if not location or not name:
        raise InputError(f"expected 'path/file.py:Name' or 'module:Name', not {reference!r}")
    is_module = all(map(str.isidentifier, location.split("."))) and not location.endswith(".py")
    found: Any = _import_module(location) if is_module else _run_file(location)
    for attribute in name.split("."):
        if not hasattr(found, attribute):
            public = [key for key in dir(found) if not key.startswith("_")]
            raise InputError(f"{location}: {unknown_name('name', attribute, public)}")
        found = getattr(found, attribute)
    return found


def describe_exception(error: BaseException, file: str | None) -> str:
    """`file:line: Type: message`, at the innermost line of `file` that `error` passed through."""
    lines = [n for frame, n in walk_tb(error.__traceback__) if frame.f_code.co_filename == file]
    place = f"{file}:{lines[-1]}: " if lines else ""
    message = str(error)
    if isinstance(error, SyntaxError) and error.filename:
        place, message = f"{error.filename}:{error.lineno}: ", error.msg
    return f"{place}{type(error).__name__}: {message}".removesuffix(": ")


def _import_module(name: str) -> ModuleType:
    try:
        return import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise InputError(
                f"no module {name!r} is installed. For a file, write 'path/file.py:Name'."
            ) from None
        frames = (frame.f_globals for frame, _ in walk_tb(error.__traceback__))
        file = next((each.get("__file__") for each in frames if each.get("__name__") == name), None)
        raise InputError(f"cannot import {name!r}: {describe_exception(error, file)}") from None


def _run_file(location: str) -> ModuleType:
    """The file's module, run once for each path and content, under a name made from both."""
    try:
        path = Path(location).expanduser().resolve()
        source = path.read_bytes()
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{location}: cannot read the file: {cause}") from None
    name = f"feynbench_plugin_{sha256(bytes(path) + source).hexdigest()[:16]}"
    if name in sys.modules:
        return sys.modules[name]
    # The file may import its neighbours. They come last, so that none hides an installed package.
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    # Dataclasses and pickle look a class's module up by name.
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        cause = describe_exception(error, str(path))
        raise InputError(cause if str(path) in cause else f"{path}: {cause}") from None
    return module
