"""`feynbench amplitude` and `feynbench amplitudes`."""

import json
import re
import sys
from collections.abc import Iterator, Sequence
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
    str | None, typer.Option(metavar="ADDRESS", help="Spread the slices over this Dask cluster.")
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
        print(json.dumps(_batch_object(asked, answer, fields)))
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


def _batch_object(asked: str | list[str], answer: Answer, fields: dict[str, Any]) -> dict[str, Any]:
    """The amplitudes by bit string, and the costs. Those that no double holds come scaled too."""
    from feynbench.simulators import Amplitude, batch_strings

    def by_string(exponent: int) -> dict[str, list[float]]:
        numbers = (Amplitude(value, exponent) for value in _scaled_values(answer))
        pairs = zip(batch_strings(asked), numbers, strict=True)
        return {string: [number.real + 0.0, number.imag + 0.0] for string, number in pairs}

    exponent = answer.batch_exponent or 0
    values: dict[str, Any] = {"amplitudes": by_string(exponent)}
    if answer.batch_underflows():
        values |= {"scaled_amplitudes": by_string(0), "exponent": exponent}
    of_values = ("re", "im", "log2_abs", "phase", "batch_re", "batch_im", "batch_exponent")
    return {key: value for key, value in fields.items() if key not in of_values} | values
