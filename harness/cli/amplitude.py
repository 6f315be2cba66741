"""`feynbench amplitude`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from feynbench import harness
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.units import parse_duration, parse_memory

app = typer.Typer()


@app.command()
def amplitude(
    file: Annotated[Path, typer.Argument(help="An OpenQASM or GRCS file.")],
    bits: Annotated[
        str | None, typer.Option(help="Character i is qubit i. Default: zeros.")
    ] = None,
    simulator: Annotated[str, typer.Option(help="See 'feynbench simulators'.")] = DEFAULT_SIMULATOR,
    threads: Annotated[int, typer.Option(help="Threads for the simulator.")] = 1,
    memory: Annotated[str | None, typer.Option(help="Such as 4GB. Default: what is free.")] = None,
    time: Annotated[str | None, typer.Option(help="Such as 10m. Default: no limit.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Compute the amplitude <bits|circuit|0...0>."""
    from feynbench.simulators import Resources

    resources = Resources(
        threads,
        None if memory is None else parse_memory(memory),
        None if time is None else parse_duration(time),
    )
    outcome = harness.measure_amplitude(file, bits, simulator, resources)
    if outcome.status != "ok":
        typer.echo(f"{file}: {outcome.status}: {outcome.message}", err=True)
        raise typer.Exit(1)
    costs = {"total_s": outcome.total_s, "cpu_s": outcome.cpu_s, "peak_mb": outcome.peak_mb}
    fields = outcome.fields | costs
    if as_json:
        print(json.dumps(fields))
        return
    if fields["log2_abs"] is not None and fields["log2_abs"] < -1022:
        print(f"2^{fields['log2_abs']!r} * exp({fields['phase']!r}j)")
    else:
        print(f"{fields['re'] + 0.0}{fields['im'] + 0.0:+}j")
    typer.echo(f"{simulator}: {outcome.total_s:.3g} s, {outcome.peak_mb:.1f} MB", err=True)
