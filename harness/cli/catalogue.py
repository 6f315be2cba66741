"""`feynbench generate` and `feynbench simulators`."""

from typing import Annotated

import typer

from feynbench import harness
from feynbench.harness.cli.options import parse_settings

app = typer.Typer()


@app.command()
def generate(
    family: Annotated[str, typer.Argument(help="Such as grcs, sycamore or kicked_ising.")],
    settings: Annotated[list[str] | None, typer.Argument(metavar="KEY=VALUE...")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same circuit.")] = 0,
    file_format: Annotated[str, typer.Option("--format", help="qasm or grcs.")] = "qasm",
) -> None:
    """Write one circuit of a family to standard output."""
    parameters = parse_settings(settings)
    print(harness.generate_text(family, parameters, seed, file_format.lower()), end="")


@app.command()
def simulators() -> None:
    """List the simulators, and how to get those that are not installed."""
    rows = harness.list_simulators()
    name_width, summary_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    for name, summary, state in rows:
        print(f"{name:{name_width}}  {summary:{summary_width}}  {state}")
