"""The simulators and circuits on offer."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError, unknown_name, write_grcs, write_qasm

DEFAULT_SIMULATOR = "feynrank"

_WRITERS = {"qasm": write_qasm, "grcs": write_grcs}


def canonical_name(name: object) -> str:
    """A registered name in lower case. `file.py:Name` and `module:Name` keep theirs."""
    text = str(name).strip()
    return text if ":" in text else text.lower()


def generate_text(
    family: str, parameters: Mapping[str, Any], seed: int = 0, file_format: str = "qasm"
) -> str:
    """One circuit of `family`, as the text of a file."""
    from feynbench.generators import check_parameters, generate

    if file_format not in _WRITERS:
        raise InputError(unknown_name("format", file_format, _WRITERS))
    circuit = generate(family, seed=seed, **check_parameters(family, parameters))
    return _WRITERS[file_format](circuit)


def list_simulators() -> list[tuple[str, str, str]]:
    """Each simulator's name, what it is, and whether it is installed or else how to get it."""
    from feynbench.harness.workers.environments import find_interpreter
    from feynbench.simulators.registry import available_simulators

    rows = []
    for name, entry in available_simulators().items():
        if entry.installed:
            state = "installed"
        elif interpreter := find_interpreter(None, name):
            state = f"installed in {Path(interpreter).parents[1]}"
        else:
            state = f"run: {entry.install_command}"
        rows.append((name, entry.summary, state))
    return rows
