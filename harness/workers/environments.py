"""Finding the Python environment that a simulator runs in, and starting code in it."""

import json
import os
import shutil
import sys
from importlib import import_module, metadata
from pathlib import Path

from feynbench.circuits import InputError
from feynbench.simulators import SIMULATORS

PEERS_VARIABLE = "FEYNBENCH_PEERS"
"""Names the environment of the peers that cannot be installed beside feynbench."""

_PEERS_FOLDER = ".venv-peers"
_LENT_PACKAGES = ("", ".circuits", ".harness", ".schema", ".simulators", ".simulators.native")


class MissingSimulatorError(InputError):
    """The simulator is known, but the environment that should run it lacks its packages."""


def anchored_python(written: str | None, folder: Path) -> str | None:
    """A value of `python:`, made absolute if it is a path. A relative one starts at `folder`."""
    if written is None:
        return None
    # Links stay as they are: an environment's interpreter is a link to one outside it.
    path = os.path.normpath(folder.absolute() / os.path.expanduser(written))  # noqa: PTH111
    return path if "/" in written or _interpreter_at(path) else written


def find_interpreter(python: str | None, simulator: str) -> str | None:
    """The interpreter that runs `simulator` on this machine, or None for this very one.

    Without `python`, a built-in simulator that is not installed here runs in the peers'
    environment, if that has it.
    """
    if python is None:
        entry = SIMULATORS.get(simulator)
        return None if not entry or entry.installed else _peers_interpreter(entry.packages)
    if interpreter := _interpreter_at(python):
        return interpreter
    raise InputError(
        f"python: {python!r} is neither a Python interpreter nor the folder of an environment"
    )


def _interpreter_at(place: str) -> str | None:
    return shutil.which(f"{place}/bin/python") or shutil.which(place)


def _peers_interpreter(packages: tuple[str, ...]) -> str | None:
    chosen = os.environ.get(PEERS_VARIABLE)
    folder = Path(chosen).absolute() if chosen else Path(sys.prefix).parent / _PEERS_FOLDER
    interpreter = shutil.which(f"{folder}/bin/python")
    if chosen and not interpreter:
        raise InputError(f"{PEERS_VARIABLE}={chosen} is not the folder of a Python environment")
    path = [str(each) for each in folder.glob("lib*/python*/site-packages")]
    has_all = all(list(metadata.distributions(name=name, path=path)) for name in packages)
    return interpreter if has_all else None


def module_command(interpreter: str | None, module: str) -> list[str]:
    """The command that calls `main` of one of the harness's modules under `interpreter`."""
    # -P: a file in the working directory must not shadow a module.
    if interpreter is None:
        return [sys.executable, "-P", "-m", module]
    packages = (import_module(f"feynbench{suffix}") for suffix in _LENT_PACKAGES)
    places = {each.__name__: (vars(each).get("__file__"), list(each.__path__)) for each in packages}
    return [interpreter, "-P", str(Path(__file__).with_name("boot.py")), json.dumps(places), module]


def process_environment(interpreter: str | None) -> dict[str, str]:
    """This process's variables, as a run under `interpreter` should see them."""
    variables = dict(os.environ)
    # Dask's nanny sets these two, even in the process that starts a local cluster. The first
    # makes malloc return freed memory at once, so that a run pays for its pages again and again.
    variables.pop("MALLOC_TRIM_THRESHOLD_", None)
    if variables.get("PYTHONHASHSEED") == "6640":
        del variables["PYTHONHASHSEED"]
    if interpreter:
        variables["PATH"] = f"{Path(interpreter).parent}:{variables.get('PATH', os.defpath)}"
    return variables
