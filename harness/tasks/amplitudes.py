"""The task `amplitudes`: those of a pattern, in which a dot is an open qubit, or of a list."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, InputError
from feynbench.circuits.bit_order import Readout, amplitude_readout
from feynbench.harness.checks.referee import Referee
from feynbench.harness.checks.typical import log2_typical_answer
from feynbench.harness.imprecision import marked_entry
from feynbench.harness.tasks.answers import batch_answer
from feynbench.harness.tasks.arguments import bits_text
from feynbench.harness.tasks.bit_strings import (
    BIT_ORDER,
    BIT_ORDER_FLAG,
    BITS,
    MISPLACED_LIST,
    chosen_bits,
    counted_qubits,
    question_about_bits,
)
from feynbench.harness.tasks.kind import (
    CaseInput,
    Command,
    Flag,
    Key,
    PosedQuestion,
    SweepTask,
    TaskKind,
)
from feynbench.harness.tasks.number_texts import complex_text
from feynbench.schema.answer_shapes import batch_shape
from feynbench.schema.presentation import Presentation
from feynbench.schema.record import Answer
from feynbench.simulators import (
    Amplitude,
    Batch,
    Resources,
    Simulator,
    amplitudes,
    batch_size,
    batch_strings,
)
from feynbench.simulators.outcomes.batches import check_batch
from feynbench.simulators.outcomes.tasks import require_batches

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison

OPEN = Key(name="open", type=list[int], rows=lambda counts: zip(counts, counts, strict=True))


@dataclass(frozen=True)
class AmplitudesTask:
    bits: str | tuple[str, ...]
    keeps_values: bool = False
    """Off in sweeps, whose records are of bounded size."""
    written: str | tuple[str, ...] | None = None
    """`bits` as they were given, if that was in another bit order."""
    axes: tuple[int, ...] = ()
    """For each dot of a `written` pattern, the number of its dot in `bits`."""

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Batch:
        require_batches(tool)
        # Values that are kept are split into parts, sent to the harness and put together again.
        return amplitudes(tool, circuit, self.bits, resources, copies=3 * self.keeps_values)

    def fields(self, answer: Batch) -> dict[str, Any]:
        return batch_answer(answer, batch_size(self.bits), self.keeps_values).to_fields()

    def batch_of(self, circuit: Circuit) -> tuple[Circuit, str | tuple[str, ...]]:
        return circuit, self.bits

    def answer_from(self, batch: Batch) -> Batch:
        return batch


def amplitudes_task(
    circuit: Circuit, bits: str | Iterable[str], bit_order: str | None = None
) -> AmplitudesTask:
    if not isinstance(bits, Iterable):
        bits_text(bits, "'01..', or a list of bit strings")
    readout = amplitude_readout(circuit, bit_order)
    if isinstance(bits, str):
        pattern = readout.checked(bits, "01.")
        return _in_qubit_order(readout, pattern)
    if readout.order == "qiskit":
        bits = [each.replace(" ", "") if isinstance(each, str) else each for each in bits]
    strings = tuple(map(str, check_batch(bits, len(readout.sources))))
    if readout.is_plain:
        return AmplitudesTask(strings, keeps_values=True)
    return AmplitudesTask(tuple(map(readout.possible_pattern, strings)), True, strings)


def _in_qubit_order(readout: Readout, written: str) -> AmplitudesTask:
    if readout.is_plain:
        return AmplitudesTask(written, keeps_values=True)
    pattern = readout.possible_pattern(written)
    opened = [qubit for qubit, bit in enumerate(pattern) if bit == "."]
    dotted = [source for source, bit in zip(readout.sources, written, strict=True) if bit == "."]
    if len(dotted) != len(opened):
        raise InputError("bits: each dot must stand for a qubit that no other classical bit reads")
    return AmplitudesTask(pattern, True, written, tuple(opened.index(int(q)) for q in dotted))


def task_from_flags(
    circuit: Circuit, bits: Sequence[str] | None, bits_file: Path | None, bit_order: str | None
) -> AmplitudesTask:
    from feynbench.circuits.bit_files import read_bit_file

    if bool(bits) == bool(bits_file):
        raise InputError("give either --bits, as in --bits 01.., or --bits-file")
    readout = amplitude_readout(circuit, bit_order)
    if bits_file:
        strings = list(read_bit_file(bits_file, len(readout.sources), allow_pattern=True).strings)
    elif readout.order == "qiskit":  # There a space stands between registers.
        strings = [each for each in re.split(r"[,\n]", ",".join(bits or ())) if each.strip()]
    else:
        strings = re.findall(r"[^\s,]+", " ".join(bits or ()))
    if not strings:
        raise InputError("--bits: there is no bit string")
    return amplitudes_task(circuit, strings[0] if len(strings) == 1 else strings, readout.order)


def _scaled_values(task: AmplitudesTask, answer: Answer) -> Iterator[tuple[int, str, complex]]:
    """The index in the answer, the string and the value, in the order in which they were asked."""
    indices: Sequence[int] = range(batch_size(task.bits))
    if task.axes:
        indices = [0]
        for axis in reversed(task.axes):
            indices += [index | 1 << len(task.axes) - 1 - axis for index in indices]
    real, imaginary = answer.batch_re or (), answer.batch_im or ()
    for index, string in zip(indices, batch_strings(task.written or task.bits), strict=True):
        yield index, string, complex(real[index], imaginary[index])


def _lines(task: AmplitudesTask, answer: Answer) -> Iterator[str]:
    for index, string, value in _scaled_values(task, answer):
        number = Amplitude(value, answer.batch_exponent or 0)
        text = complex_text(complex(number), number.log2_abs, number.phase)
        yield f"{string} {marked_entry(answer, index, number.log2_abs, text)}"


def _json(task: AmplitudesTask, fields: Mapping[str, Any]) -> Iterator[str]:
    """One object with the costs and the amplitudes, in pieces, since there may be millions."""
    answer = Answer.from_fields(fields)
    of_values = ("re", "im", "log2_abs", "phase", "batch_re", "batch_im", "batch_exponent")
    head = {key: value for key, value in fields.items() if key not in of_values}
    head.pop("batch_log2_errors", None)
    exponents = {"amplitudes": answer.batch_exponent or 0}
    if answer.batch_underflows():
        head["exponent"], exponents["scaled_amplitudes"] = answer.batch_exponent, 0
    yield json.dumps(head).removesuffix("}")
    for key, exponent in exponents.items():
        pairs: Iterable[tuple[str, complex]] = (each[1:] for each in _scaled_values(task, answer))
        if not isinstance(task.bits, str):
            pairs = dict(pairs).items()  # A list may name a string twice.
        for index, (string, value) in enumerate(pairs):
            number = Amplitude(value, exponent)
            yield ", " if index else f', "{key}": {{'
            yield f'"{string}": [{number.real + 0.0!r}, {number.imag + 0.0!r}]'
        yield "}"
    yield "}\n"


def _pose(given: CaseInput) -> PosedQuestion:
    setting, qubits = given.keys[BITS.name], given.circuit.num_qubits
    if isinstance(setting, str):
        bits = chosen_bits(given, "01.", amplitude_readout)
        bits = bits[counted_qubits(given, OPEN) :].rjust(qubits, ".")
        if "." not in bits:
            raise InputError("'task: amplitudes' needs 'open', or 'bits' with dots or as a list")
    elif given.keys[OPEN.name]:
        raise InputError(MISPLACED_LIST)
    else:
        readout = amplitude_readout(given.source, given.keys[BIT_ORDER.name])
        bits = ",".join(readout.possible_pattern(readout.checked(each)) for each in setting)
    return question_about_bits(given, bits, _task_in_sweep, log2_typical_answer(given.circuit))


def _task_in_sweep(bits: str) -> AmplitudesTask:
    return AmplitudesTask(bits if "." in bits else tuple(bits.split(",")))


def _comparison() -> "Comparison":
    from feynbench.harness.checks.number_comparison import NumberComparison

    return NumberComparison(Referee())


_BITS_HELP = "Such as 01.. where a . is open, or a list: 0100,0111."
_FILE_HELP = "Bit strings as text, CSV, JSON or .npy. - is standard input."
BITS_FLAGS = (
    Flag("bits", list[str] | None, _BITS_HELP, None, metavar="BITS"),
    Flag("bits_file", Path | None, _FILE_HELP, None),
    BIT_ORDER_FLAG,
)

KIND = TaskKind(
    "amplitudes",
    AmplitudesTask,
    Command(
        summary="Compute many amplitudes from one plan.",
        flags=BITS_FLAGS,
        task=task_from_flags,
        lines=_lines,
        json=_json,
    ),
    SweepTask(
        keys=(BITS, OPEN, BIT_ORDER),
        implied_by=OPEN,
        pose=_pose,
        answer_shape=batch_shape,
        compared_list="batch_re",
        comparison=_comparison,
        describe=lambda run: f"a batch of {run['batch_size']:.0f} amplitudes",
        presentation=Presentation(title="batches of amplitudes", time_is_for="the whole batch"),
    ),
)
