"""`feynbench probability`, `feynbench sample` and `feynbench expectation`."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from feynbench import harness
from feynbench.harness.cli.options import AsJson
from feynbench.harness.cli.question import SharedFlags, json_fields, with_shared_flags
from feynbench.schema.record import LOG2_LEAST_DOUBLE, Answer

if TYPE_CHECKING:
    from feynbench.harness.workers.job import Outcome

app = typer.Typer()


@app.command()
@with_shared_flags
def probability(
    flags: SharedFlags,
    bits: Annotated[str, typer.Option(help="Character i is qubit i: 0, 1, or . if not measured.")],
    as_json: AsJson = False,
) -> None:
    """Compute the probability of an outcome on some of the qubits."""
    _print_real(flags, flags.ask(harness.measure_probability, bits), as_json)


@app.command()
@with_shared_flags
def sample(
    flags: SharedFlags,
    shots: Annotated[int, typer.Option(help="How many bit strings to draw.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same shots.")] = 0,
) -> None:
    """Measure every qubit, and print one bit string a line."""
    outcome = flags.ask(harness.measure_samples, shots, seed)
    print("\n".join(outcome.fields["shots"]))
    flags.print_costs(outcome)


@app.command()
@with_shared_flags
def expectation(
    flags: SharedFlags,
    observable: Annotated[
        str, typer.Option(help="A sum of Pauli strings, such as '0.5*X0 Y3 + Z1 Z2' or 'mean Z'.")
    ],
    as_json: AsJson = False,
) -> None:
    """Compute the expectation value of an observable."""
    _print_real(flags, flags.ask(harness.measure_expectation, observable), as_json)


def _print_real(flags: SharedFlags, outcome: "Outcome", as_json: bool) -> None:
    from feynbench.harness.imprecision import marked_number

    fields = json_fields(outcome)
    if as_json:
        print(json.dumps(fields))
        return
    text = str(fields["re"])
    if fields["log2_abs"] is not None and fields["log2_abs"] < LOG2_LEAST_DOUBLE:
        text = f"{'-' if fields['phase'] else ''}2^{fields['log2_abs']!r}"
    print(marked_number(Answer.from_fields(fields), text))
    flags.print_costs(outcome)
