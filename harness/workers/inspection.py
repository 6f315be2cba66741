"""Checking a simulator, and reading versions, in the environment where it will run."""

import json
import os
import pickle
import platform
import subprocess
import sys
from collections.abc import Iterable
from importlib import metadata
from typing import Any

from feynbench.circuits import InputError
from feynbench.harness.workers.environments import (
    MissingSimulatorError,
    find_interpreter,
    module_command,
    process_environment,
)
from feynbench.harness.workers.programs import SimulatorProgram, anchored, plugin_file

_MODULE = "feynbench.harness.workers.inspection"
_LIMIT_S = 600


def check_program(program: SimulatorProgram) -> str | None:
    """Raise InputError unless the simulator can be constructed with its options.

    The error is a MissingSimulatorError if only its packages are lacking.
    Returns the source file of a `module:Name` plug-in, and None for any other simulator.
    """
    interpreter = find_interpreter(program.python, program.name)
    source: str | None = _ask(interpreter, "check", program) if interpreter else _check(program)
    return source


def describe_environment(program: SimulatorProgram) -> dict[str, Any]:
    """The Python, the BLAS and the versions that `program` runs with. They hold no path."""
    interpreter = find_interpreter(program.python, program.name)
    return dict(_ask(interpreter, "describe", program) if interpreter else _describe(program))


def packages_of(program: SimulatorProgram) -> tuple[str, ...]:
    """The distributions that the simulator is known to need."""
    from feynbench.simulators import find_simulator  # Not at the top: see `boot`.

    return tuple(find_simulator(anchored(program.name, program.folder)).packages)


def describe_software(packages: Iterable[str]) -> dict[str, Any]:
    """This interpreter, NumPy's BLAS, and the version of each package, None if it is missing."""
    versions = {name: _version(name) for name in packages}
    return {"python": platform.python_version(), "blas": _blas(), "versions": versions}


def _check(program: SimulatorProgram) -> str | None:
    try:
        program.load()
    except Exception as error:  # Its InputError may be that of another feynbench.
        if not all(map(_version, packages_of(program))):
            raise MissingSimulatorError(str(error)) from None
        raise
    module = None if plugin_file(program.name) else sys.modules.get(program.name.rpartition(":")[0])
    return getattr(module, "__file__", None)


def _describe(program: SimulatorProgram) -> dict[str, Any]:
    # What a plug-in or a command imports is not known, so all that is installed is listed.
    names = packages_of(program) or sorted(filter(None, (d.name for d in metadata.distributions())))
    return describe_software(filter(_version, ("feynbench", "numpy", "numba", *names)))


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _blas() -> str | None:
    try:
        import numpy as np

        blas = np.show_config(mode="dicts")["Build Dependencies"]["blas"]
    except (ImportError, TypeError, KeyError):  # No NumPy, or one too old to tell.
        return None
    return f"{blas.get('name')} {blas.get('version')}"


def _ask(interpreter: str, question: str, program: SimulatorProgram) -> Any:
    try:
        done = subprocess.run(
            module_command(interpreter, _MODULE),
            input=pickle.dumps((question, program)),
            capture_output=True,
            env=process_environment(interpreter),
            timeout=_LIMIT_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = getattr(error, "strerror", f"no answer after {_LIMIT_S} s")
        raise InputError(f"python: cannot run {interpreter}: {cause}") from None
    try:
        # A wrapper script may have printed lines of its own before.
        reply = json.loads(done.stdout.rstrip().rpartition(b"\n")[2])
        fault, is_missing, answer = reply["fault"], reply["is_missing"], reply["answer"]
    except (ValueError, TypeError, KeyError):
        raise InputError(f"python: {interpreter} {_why_silent(done)}") from None
    if is_missing:  # Its advice names the interpreter.
        raise MissingSimulatorError(fault)
    if fault:
        raise InputError(f"in {interpreter}: {fault}")
    return answer


def _why_silent(done: "subprocess.CompletedProcess[bytes]") -> str:
    text = done.stderr.decode(errors="replace").strip()
    if "Unknown option: -P" in text:
        return "is too old: Python 3.11 or later is needed"
    last_words = text.rpartition("\n")[2] or f"it exited with status {done.returncode}"
    return f"did not answer as Python 3.11 or later would: {last_words}"


def main() -> None:
    """Read a question from standard input, and print the answer as one line of JSON."""
    question, program = pickle.load(sys.stdin.buffer)
    out = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # A plug-in may print.
    answer = fault = None
    is_missing = False
    try:
        answer = _check(program) if question == "check" else _describe(program)
    except Exception as error:  # Its InputError may be that of another feynbench.
        fault = str(error) or type(error).__name__
        is_missing = isinstance(error, MissingSimulatorError)
        if "feynbench.simulators.native" in fault:
            fault = (
                f"simulator {program.name!r} needs feynbench's compiled engines, which are not "
                f"built for Python {platform.python_version()}. Install feynbench there."
            )
    with out:
        print(
            "\n" + json.dumps({"fault": fault, "is_missing": is_missing, "answer": answer}),
            file=out,
        )
