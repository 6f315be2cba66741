"""The arguments that the commands on one circuit share, and how they fail."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast, get_args

import typer

from feynbench.circuits import (
    Circuit,
    InputError,
    UGate,
    parse_parameter,
    read_circuit,
    unknown_name,
)
from feynbench.schema.names import Status

if TYPE_CHECKING:
    from feynbench.harness.workers.job import Outcome
    from feynbench.simulators import Resources

File = Annotated[Path, typer.Argument(help="A circuit: OpenQASM, GRCS, qsim or .qc.")]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--parameter", metavar="NAME=VALUE", help="An input of the circuit: theta=pi/4."),
]
UGateName = Annotated[
    str | None, typer.Option(help="The phase of OpenQASM 3's U: qiskit (default) or specification.")
]
SimulatorName = Annotated[str, typer.Option(help="See 'feynbench simulators'.")]
Threads = Annotated[int, typer.Option(help="Threads for the simulator.")]
Memory = Annotated[str | None, typer.Option(help="Such as 4GB. Default: what is free.")]
Time = Annotated[
    str | None, typer.Option(help="Such as 10m. Default: none, but hopeless work is refused.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Options = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="KEY=VALUE", help="For the simulator, such as epsilon=1e-6."),
]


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


def parse_how(
    simulator: str, settings: list[str] | None, threads: int, memory: str | None, time: str | None
) -> tuple[str, "Resources", dict[str, Any]]:
    """The simulator, resources and options of a `measure_` function, from their flags."""
    from feynbench.harness.arguments import resources_of

    return simulator, resources_of(threads, memory, time), parse_options(settings)


def read(file: Path, parameters: list[str] | None, u_gate: str | None) -> Circuit:
    """The circuit in `file`, read as --parameter and --u-gate say."""
    if u_gate is not None and (u_gate := u_gate.lower()) not in get_args(UGate):
        raise InputError(f"--u-gate: {unknown_name('meaning of U', u_gate, get_args(UGate))}")
    written = parse_settings(parameters, example="theta=pi/4")
    values = dict(parse_parameter(f"{name}={value}") for name, value in written.items())
    return read_circuit(file, parameters=values, u_gate=cast(UGate | None, u_gate))


def answer_fields(file: Path, outcome: "Outcome") -> dict[str, Any]:
    """The answer and what it took. Without an answer, say why and exit with 1."""
    if outcome.status is not Status.OK:
        typer.echo(f"{file}: {outcome.status}: {outcome.message}", err=True)
        raise typer.Exit(1)
    costs = {"total_s": outcome.total_s, "cpu_s": outcome.cpu_s, "peak_mb": outcome.peak_mb}
    return {**outcome.fields, **costs}


def print_costs(simulator: str, outcome: "Outcome") -> None:
    """One line on standard error."""
    typer.echo(f"{simulator}: {outcome.total_s:.3g} s, {outcome.peak_mb:.1f} MB", err=True)
