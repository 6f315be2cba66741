"""`feynbench probability`, `feynbench sample` and `feynbench expectation`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from feynbench import harness
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options
from feynbench.schema.record import LOG2_LEAST_DOUBLE

if TYPE_CHECKING:
    from feynbench.harness.workers.job import Outcome

app = typer.Typer()


@app.command()
def probability(
    file: options.File,
    bits: Annotated[str, typer.Option(help="Character i is qubit i: 0, 1, or . if not measured.")],
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    parameters: options.Parameters = None,
    u_gate: options.UGateName = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute the probability of an outcome on some of the qubits."""
    how = options.parse_how(simulator, settings, threads, memory, time)
    outcome = harness.measure_probability(options.read(file, parameters, u_gate), bits, *how)
    _print_real(file, simulator, outcome, as_json)


@app.command()
def sample(
    file: options.File,
    shots: Annotated[int, typer.Option(help="How many bit strings to draw.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same shots.")] = 0,
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    parameters: options.Parameters = None,
    u_gate: options.UGateName = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
) -> None:
    """Measure every qubit, and print one bit string a line."""
    how = options.parse_how(simulator, settings, threads, memory, time)
    outcome = harness.measure_samples(options.read(file, parameters, u_gate), shots, seed, *how)
    print("\n".join(options.answer_fields(file, outcome)["shots"]))
    options.print_costs(simulator, outcome)


@app.command()
def expectation(
    file: options.File,
    observable: Annotated[
        str, typer.Option(help="A sum of Pauli strings, such as '0.5*X0 Y3 + Z1 Z2' or 'mean Z'.")
    ],
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    parameters: options.Parameters = None,
    u_gate: options.UGateName = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute the expectation value of an observable."""
    how = options.parse_how(simulator, settings, threads, memory, time)
    outcome = harness.measure_expectation(options.read(file, parameters, u_gate), observable, *how)
    _print_real(file, simulator, outcome, as_json)


def _print_real(file: Path, simulator: str, outcome: "Outcome", as_json: bool) -> None:
    fields = options.answer_fields(file, outcome)
    if as_json:
        print(json.dumps(fields))
        return
    if fields["log2_abs"] is not None and fields["log2_abs"] < LOG2_LEAST_DOUBLE:
        print(f"{'-' if fields['phase'] else ''}2^{fields['log2_abs']!r}")
    else:
        print(fields["re"])
    options.print_costs(simulator, outcome)
