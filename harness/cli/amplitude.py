"""`feynbench amplitude`."""

import json
from typing import Annotated

import typer

from feynbench import harness
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options

app = typer.Typer()


@app.command()
def amplitude(
    file: options.File,
    bits: Annotated[
        str | None, typer.Option(help="Character i is qubit i. Default: zeros.")
    ] = None,
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute the amplitude <bits|circuit|0...0>."""
    resources = options.parse_resources(threads, memory, time)
    chosen = options.parse_options(settings)
    outcome = harness.measure_amplitude(file, bits, simulator, resources, chosen)
    fields = options.answer_fields(file, outcome)
    if as_json:
        print(json.dumps(fields))
        return
    if fields["log2_abs"] is not None and fields["log2_abs"] < -1022:
        print(f"2^{fields['log2_abs']!r} * exp({fields['phase']!r}j)")
    else:
        print(f"{fields['re'] + 0.0}{fields['im'] + 0.0:+}j")
    options.print_costs(simulator, outcome)
