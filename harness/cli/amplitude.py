"""`feynbench amplitude` and `feynbench amplitudes`."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from feynbench import harness
from feynbench.circuits import InputError
from feynbench.circuits.bit_files import read_bit_file
from feynbench.harness.cli.options import AsJson
from feynbench.harness.cli.question import SharedFlags, json_fields, with_shared_flags
from feynbench.schema.record import LOG2_LEAST_DOUBLE, Answer

app = typer.Typer()

Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="A Dask scheduler for the slices, or a YAML file with 'cluster'."
    ),
]
Checkpoint = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep finished slices here, to go on later.")
]


@app.command()
@with_shared_flags
def amplitude(
    flags: SharedFlags,
    bits: Annotated[
        str | None, typer.Option(help="Character i is qubit i. Default: zeros.")
    ] = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    as_json: AsJson = False,
) -> None:
    """Compute the amplitude <bits|circuit|0...0>."""
    from feynbench.harness.imprecision import marked_number

    outcome = flags.ask(harness.measure_amplitude, bits, scheduler=scheduler, checkpoint=checkpoint)
    fields = json_fields(outcome)
    if as_json:
        print(json.dumps(fields))
        return
    text = _text(complex(fields["re"], fields["im"]), fields["log2_abs"], fields["phase"])
    print(marked_number(Answer.from_fields(fields), text))
    flags.print_costs(outcome)


@app.command()
@with_shared_flags
def amplitudes(
    flags: SharedFlags,
    bits: Annotated[
        list[str] | None,
        typer.Option(metavar="BITS", help="Such as 01.. where a . is open, or a list: 0100,0111."),
    ] = None,
    bits_file: Annotated[
        Path | None,
        typer.Option(help="Bit strings as text, CSV, JSON or .npy. - is standard input."),
    ] = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    as_json: AsJson = False,
) -> None:
    """Compute many amplitudes from one plan."""
    from feynbench.harness.imprecision import marked_entry
    from feynbench.simulators import Amplitude, batch_strings

    asked = _asked_bits(bits or (), bits_file, flags.circuit.num_qubits)
    place = {"scheduler": scheduler, "checkpoint": checkpoint}
    outcome = flags.ask(harness.measure_amplitudes, asked, **place)
    fields = json_fields(outcome)
    answer = Answer.from_fields(fields)
    if as_json:
        sys.stdout.writelines(_batch_json(asked, answer, fields))
        return
    pairs = zip(batch_strings(asked), _scaled_values(answer), strict=True)
    for index, (string, value) in enumerate(pairs):
        number = Amplitude(value, answer.batch_exponent or 0)
        text = _text(complex(number), number.log2_abs, number.phase)
        print(string, marked_entry(answer, index, number.log2_abs, text))
    flags.print_costs(outcome)


def _text(value: complex, log2_abs: float | None, phase: float) -> str:
    if log2_abs is not None and log2_abs < LOG2_LEAST_DOUBLE:
        return f"2^{log2_abs!r} * exp({phase!r}j)"
    return f"{value.real + 0.0}{value.imag + 0.0:+}j"


def _asked_bits(written: Sequence[str], file: Path | None, num_qubits: int) -> str | list[str]:
    """One pattern, or a list of strings."""
    if bool(written) == bool(file):
        raise InputError("give either --bits, as in --bits 01.., or --bits-file")
    if file:
        strings = list(read_bit_file(file, num_qubits, allow_pattern=True).strings)
    else:
        strings = re.findall(r"[^\s,]+", " ".join(written))
    if not strings:
        raise InputError("--bits: there is no bit string")
    return strings[0] if len(strings) == 1 else strings


def _scaled_values(answer: Answer) -> Iterator[complex]:
    return map(complex, answer.batch_re or (), answer.batch_im or ())


def _batch_json(asked: str | list[str], answer: Answer, fields: dict[str, Any]) -> Iterator[str]:
    """One object with the costs and the amplitudes, in pieces, since there may be millions."""
    from feynbench.simulators import Amplitude, batch_strings

    of_values = ("re", "im", "log2_abs", "phase", "batch_re", "batch_im", "batch_exponent")
    head = {key: value for key, value in fields.items() if key not in of_values}
    head.pop("batch_log2_errors", None)
    exponents = {"amplitudes": answer.batch_exponent or 0}
    if answer.batch_underflows():
        head["exponent"], exponents["scaled_amplitudes"] = answer.batch_exponent, 0
    yield json.dumps(head).removesuffix("}")
    for key, exponent in exponents.items():
        pairs: Iterable[tuple[str, complex]]
        pairs = zip(batch_strings(asked), _scaled_values(answer), strict=True)
        if not isinstance(asked, str):
            pairs = dict(pairs).items()  # A list may name a string twice.
        for index, (string, value) in enumerate(pairs):
            number = Amplitude(value, exponent)
            yield ", " if index else f', "{key}": {{'
            yield f'"{string}": [{number.real + 0.0!r}, {number.imag + 0.0!r}]'
        yield "}"
    yield "}\n"
