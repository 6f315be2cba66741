"""`feynbench probability` and `feynbench sample`."""

import json
import sys
from typing import Annotated

import typer

from feynbench import harness
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options

app = typer.Typer()


@app.command()
def probability(
    file: options.File,
    bits: Annotated[str, typer.Option(help="Character i is qubit i: 0, 1, or . if not measured.")],
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute the probability of an outcome on some of the qubits."""
    resources = options.parse_resources(threads, memory, time)
    chosen = options.parse_options(settings)
    outcome = harness.measure_probability(file, bits, simulator, resources, chosen)
    fields = options.answer_fields(file, outcome)
    if as_json:
        print(json.dumps(fields))
        return
    if fields["log2_abs"] is not None and fields["log2_abs"] < sys.float_info.min_exp:
        print(f"2^{fields['log2_abs']!r}")
    else:
        print(fields["probability"])
    options.print_costs(simulator, outcome)


@app.command()
def sample(
    file: options.File,
    shots: Annotated[int, typer.Option(help="How many bit strings to draw.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same shots.")] = 0,
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
) -> None:
    """Measure every qubit, and print one bit string a line."""
    resources = options.parse_resources(threads, memory, time)
    chosen = options.parse_options(settings)
    outcome = harness.measure_samples(file, shots, seed, simulator, resources, chosen)
    print("\n".join(options.answer_fields(file, outcome)["shots"]))
    options.print_costs(simulator, outcome)
