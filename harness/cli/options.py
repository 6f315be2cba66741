"""Arguments that several commands take, and their reading."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, cast, get_args

import typer

from feynbench.circuits import (
    Circuit,
    InputError,
    UGate,
    parse_parameter,
    read_circuit,
    unknown_name,
)

File = Annotated[Path, typer.Argument(help="A circuit: OpenQASM, GRCS, qsim, .qc or .real.")]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--parameter", metavar="NAME=VALUE", help="An input of the circuit: theta=pi/4."),
]
UGateName = Annotated[
    str | None, typer.Option(help="The phase of OpenQASM 3's U: qiskit (default) or specification.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def parse_settings(settings: Iterable[str] | None, example: str = "n=20") -> dict[str, str]:
    """Each KEY=VALUE, with the value as it was written."""
    values: dict[str, str] = {}
    for setting in settings or ():
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or not key:
            raise InputError(f"{setting!r} is not of the form KEY=VALUE, as in {example}")
        if key in values:
            raise InputError(f"{key!r} is given twice")
        values[key] = value
    return values


def parse_options(settings: Iterable[str] | None) -> dict[str, Any]:
    """A simulator's options, with each value read as in a sweep's file.

    >>> parse_options(["epsilon=1e-6", "order=search"])
    {'epsilon': 1e-06, 'order': 'search'}
    """
    from feynbench.harness.config.yaml_file import YamlFile

    return {
        key: YamlFile.parse(f"--option {key}", (value or "''").encode()).data
        for key, value in parse_settings(settings).items()
    }


def read(file: Path, parameters: list[str] | None, u_gate: str | None) -> Circuit:
    """The circuit in `file`, read as --parameter and --u-gate say."""
    if u_gate is not None and (u_gate := u_gate.lower()) not in get_args(UGate):
        raise InputError(f"--u-gate: {unknown_name('meaning of U', u_gate, get_args(UGate))}")
    written = parse_settings(parameters, example="theta=pi/4")
    values = dict(parse_parameter(f"{name}={value}") for name, value in written.items())
    return read_circuit(file, parameters=values, u_gate=cast(UGate | None, u_gate))
