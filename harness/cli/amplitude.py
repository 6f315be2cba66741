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
from feynbench.circuits.text import decode
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options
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
def amplitude(
    file: options.File,
    bits: Annotated[
        str | None, typer.Option(help="Character i is qubit i. Default: zeros.")
    ] = None,
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    parameters: options.Parameters = None,
    u_gate: options.UGateName = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute the amplitude <bits|circuit|0...0>."""
    how = options.parse_how(simulator, settings, threads, memory, time)
    circuit = options.read(file, parameters, u_gate)
    outcome = harness.measure_amplitude(
        circuit, bits, *how, scheduler=scheduler, checkpoint=checkpoint
    )
    fields = options.answer_fields(file, outcome)
    if as_json:
        print(json.dumps(fields))
        return
    print(_text(complex(fields["re"], fields["im"]), fields["log2_abs"], fields["phase"]))
    options.print_costs(simulator, outcome)


@app.command()
def amplitudes(
    file: options.File,
    bits: Annotated[
        list[str] | None,
        typer.Option(metavar="BITS", help="Such as 01.. where a . is open, or a list: 0100,0111."),
    ] = None,
    bits_file: Annotated[
        Path | None, typer.Option(help="One bit string a line. - is standard input.")
    ] = None,
    simulator: options.SimulatorName = DEFAULT_SIMULATOR,
    settings: options.Options = None,
    parameters: options.Parameters = None,
    u_gate: options.UGateName = None,
    threads: options.Threads = 1,
    memory: options.Memory = None,
    time: options.Time = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint = None,
    as_json: options.AsJson = False,
) -> None:
    """Compute many amplitudes from one plan."""
    from feynbench.simulators import Amplitude, batch_strings

    how = options.parse_how(simulator, settings, threads, memory, time)
    asked = _asked_bits(bits or (), bits_file)
    circuit = options.read(file, parameters, u_gate)
    outcome = harness.measure_amplitudes(
        circuit, asked, *how, scheduler=scheduler, checkpoint=checkpoint
    )
    fields = options.answer_fields(file, outcome)
    answer = Answer.from_fields(fields)
    if as_json:
        sys.stdout.writelines(_batch_json(asked, answer, fields))
        return
    for string, value in zip(batch_strings(asked), _scaled_values(answer), strict=True):
        number = Amplitude(value, answer.batch_exponent or 0)
        print(string, _text(complex(number), number.log2_abs, number.phase))
    options.print_costs(simulator, outcome)


def _text(value: complex, log2_abs: float | None, phase: float) -> str:
    if log2_abs is not None and log2_abs < LOG2_LEAST_DOUBLE:
        return f"2^{log2_abs!r} * exp({phase!r}j)"
    return f"{value.real + 0.0}{value.imag + 0.0:+}j"


def _asked_bits(flags: Sequence[str], file: Path | None) -> str | list[str]:
    """One pattern, or a list of strings."""
    if bool(flags) == bool(file):
        raise InputError("give either --bits, as in --bits 01.., or --bits-file")
    text = " ".join(flags)
    if file:
        try:
            text = decode(sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes())
        except OSError as error:
            raise InputError(f"{file}: cannot read the file: {error.strerror}") from None
    strings = re.findall(r"[^\s,]+", text)
    if not strings:
        raise InputError(f"{file or '--bits'}: there is no bit string")
    return strings[0] if len(strings) == 1 else strings


def _scaled_values(answer: Answer) -> Iterator[complex]:
    return map(complex, answer.batch_re or (), answer.batch_im or ())


def _batch_json(asked: str | list[str], answer: Answer, fields: dict[str, Any]) -> Iterator[str]:
    """One object with the costs and the amplitudes, in pieces, since there may be millions."""
    from feynbench.simulators import Amplitude, batch_strings

    of_values = ("re", "im", "log2_abs", "phase", "batch_re", "batch_im", "batch_exponent")
    head = {key: value for key, value in fields.items() if key not in of_values}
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
