"""The task `xeb`: the cross-entropy of a processor's shots against the exact probabilities."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, InputError
from feynbench.circuits.bit_order import BIT_ORDERS, Readout
from feynbench.circuits.measurements import UNKNOWN_BIT
from feynbench.circuits.public_data import is_public
from feynbench.harness.checks.referee import Referee
from feynbench.harness.tasks.answers import batch_answer, costs_answer
from feynbench.harness.tasks.arguments import whole_number
from feynbench.harness.tasks.bit_strings import BIT_ORDER, BIT_ORDER_FLAG
from feynbench.harness.tasks.kind import (
    CaseInput,
    Command,
    Flag,
    Key,
    PosedQuestion,
    SweepTask,
    TaskKind,
)
from feynbench.harness.tasks.sample import MAX_SHOTS
from feynbench.harness.tasks.scores import Score, scaled_probability, score_fields
from feynbench.harness.workers.job import Task
from feynbench.schema.answer_shapes import batch_shape
from feynbench.schema.presentation import Presentation
from feynbench.schema.record import Answer
from feynbench.schema.shapes import COUNT, NUMBER, TEXT, list_of, or_null, record
from feynbench.simulators import Amplitude, Batch, Resources, Simulator, amplitudes
from feynbench.simulators.outcomes.marginals import Marginals, Probability
from feynbench.simulators.outcomes.tasks import require_batches
from feynbench.simulators.rounding import log2_allowed_error, log2_rounding_error, rounding_details

if TYPE_CHECKING:
    from feynbench.circuits.bit_files.strings import BitStrings
    from feynbench.circuits.shots import ShotSource
    from feynbench.harness.checks.comparison import Comparison

SHOTS_FILE = Key(name="shots_file", type=str, required="a 'shots_file'")
FIRST = Key(name="first", type=int, most=MAX_SHOTS)

_IMPOSSIBLE = Probability(-math.inf, -math.inf, -math.inf)
# A score within so many standard errors of 0 may be noise.
_SIGNIFICANT = 3
_FEWEST_PROBED, _MOST_PROBED = 64, 256


@dataclass(frozen=True)
class XebTask:
    marginals: Marginals
    """Of the distinct shots that the measurements can give."""
    entries: tuple[int | None, ...]
    """For each line or entry, its place among those."""
    counts: tuple[int, ...]
    bits: int
    """There are 2^bits outcomes."""
    keeps_values: bool = False
    """Off in sweeps, whose records are of bounded size."""
    rivals: Mapping[str, "XebTask"] = field(default_factory=dict)
    """A few of the shots in each bit order that would read them otherwise."""

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Batch:
        require_batches(tool)
        strings = self.marginals.strings(circuit)
        return amplitudes(tool, self.marginals.circuit(circuit), strings, resources)

    def batch_of(self, circuit: Circuit) -> tuple[Circuit, tuple[str, ...]]:
        return self.marginals.circuit(circuit), self.marginals.strings(circuit)

    def answer_from(self, batch: Batch) -> Batch:
        return batch

    def fields(self, answer: Batch) -> dict[str, Any]:
        distinct = self.marginals.probabilities(answer)
        found = [_IMPOSSIBLE if place is None else distinct[place] for place in self.entries]
        log2_scaled = [each.value + self.bits for each in found]
        details = {**score_fields(log2_scaled, self.counts), **answer.details}
        if log2_rounding_error(details) is not None:
            log2_error = max(each.rounding_error for each in found) + self.bits
            log2_allowed = max(0, *log2_scaled) + log2_allowed_error(str(details.get("precision")))
            details |= rounding_details(log2_error, log2_error > log2_allowed)
        bound = scaled_probability(max(each.error_bound for each in found) + self.bits)
        if self.keeps_values:
            details["log2_probabilities"] = [each.value for each in found]
            return costs_answer(answer.plan_s, answer.contract_s, bound, details).to_fields()
        # The cross-check compares D·p, shot by shot.
        costs = {"plan_s": answer.plan_s, "contract_s": answer.contract_s, "error_bound": bound}
        scaled = Batch.of(list(map(_as_amplitude, log2_scaled)))
        scaled = replace(scaled, details=details, **costs)  # type: ignore[arg-type]
        return batch_answer(scaled, len(found), keeps_values=False).to_fields()

    def advice(self, answer: Answer, ask: Callable[[Task], Answer | None]) -> Iterator[str]:
        """If the shots score zero, whether another bit order does better on a few of them."""
        if _is_significant(own := as_score(answer)) or own.shots < 2:
            return
        for order, rival in self.rivals.items():
            if (found := ask(rival)) and _is_significant(score := as_score(found)):
                yield (
                    f"these shots score about zero, but {score.shots:,} of them score "
                    f"{score.linear:.2f} ± {score.linear_error:.2f} in the bit order {order!r}. "
                    f"Try --bit-order {order} (bit_order={order!r})."
                )
                return


def _as_amplitude(log2_size: float) -> Amplitude:
    if log2_size == -math.inf:
        return Amplitude(0j)
    exponent = math.floor(log2_size)
    return Amplitude(complex(2 ** (log2_size - exponent)), exponent)


def _is_significant(score: Score) -> bool:
    return score.linear > max(_SIGNIFICANT * score.linear_error, 0.05)


def as_score(answer: Answer) -> Score:
    """A record holds null for a number that is not finite."""
    stated = answer.details

    def number(name: str, otherwise: float) -> float:
        return otherwise if stated[name] is None else float(stated[name])

    return Score(
        number("linear", math.inf),
        number("linear_error", math.nan),
        number("log", -math.inf),
        number("log_error", math.nan),
        stated["shots"],
        [-math.inf if each is None else each for each in stated["log2_probabilities"]],
        answer.rounding_error,
        {name: value for name, value in stated.items() if name != "log2_probabilities"},
    )


def xeb_task(
    circuit: Circuit, shots_file: "ShotSource", first: int | None, bit_order: str | None
) -> XebTask:
    readout = Readout.of(circuit, bit_order)
    shots = _shots(circuit, readout, shots_file, first)
    task, few, rivals = _task(circuit, readout, shots), _a_few(shots), {}
    seen = {readout.sources}
    is_unreadable = circuit.measurements and UNKNOWN_BIT in circuit.measurements.bits
    for order in () if is_unreadable else BIT_ORDERS:
        other = Readout.of(circuit, order)
        if len(other.sources) == len(readout.sources) and other.sources not in seen:
            seen.add(other.sources)
            rivals[order] = replace(_task(circuit, other, few), keeps_values=True)
    return replace(task, keeps_values=True, rivals=rivals)


def _shots(
    circuit: Circuit, readout: Readout, source: "ShotSource", first: int | None
) -> "BitStrings":
    from feynbench.circuits.shots import first_shots, read_shots

    if first is not None and whole_number("first", first) < 1:
        raise InputError(f"first must be at least 1, not {first}")
    try:
        shots = read_shots(source, len(readout.sources))
    except InputError as error:
        bits = len(circuit.measurements.bits) if circuit.measurements else 0
        if bits in (0, circuit.own_qubits) or " bit(s)" not in str(error):
            raise
        raise InputError(
            f"{error}. In the bit order 'qubits' a shot has {circuit.own_qubits} bits, and in "
            f"'classical' and 'qiskit' it has {bits}."
        ) from None
    return shots if first is None else first_shots(shots, first)


def _a_few(shots: "BitStrings") -> "BitStrings":
    assert shots.counts
    total = sum(shots.counts)
    count = min(max(total // 8, _FEWEST_PROBED), _MOST_PROBED, total)
    chosen = Random(0).sample(shots.strings, count, counts=shots.counts)
    return replace(shots, strings=chosen, counts=[1] * count, lines=range(count))


def _task(
    circuit: Circuit, readout: Readout, shots: "BitStrings", old_qubits: tuple[int, ...] = ()
) -> XebTask:
    assert shots.counts
    places: dict[str, int] = {}
    entries = []
    for string in shots.strings:
        pattern = string if readout.is_plain else readout.pattern(string)
        if pattern and old_qubits:
            pattern = "".join([pattern[old] for old in old_qubits])
        entries.append(None if pattern is None else places.setdefault(pattern, len(places)))
    marginals = Marginals.of(circuit, list(places) or ["0" * circuit.num_qubits])
    return XebTask(marginals, tuple(entries), tuple(shots.counts), len(readout.qubits))


def _pose(given: CaseInput) -> PosedQuestion:
    written, readout = (
        given.keys[SHOTS_FILE.name],
        Readout.of(given.source, given.keys[BIT_ORDER.name]),
    )
    path = written if is_public(written) else given.folder / Path(written).expanduser()
    shots = _shots(given.source, readout, path, given.keys[FIRST.name])
    task = _task(given.circuit, readout, shots, given.old_qubits)
    digest = hashlib.sha256(repr((task.marginals, task.entries, task.counts)).encode()).hexdigest()
    fields = {"shots": sum(task.counts), "shots_digest": digest[:20], "log2_typical": 0.0}
    return PosedQuestion(task, digest, fields)


def _comparison() -> "Comparison":
    from feynbench.harness.checks.number_comparison import NumberComparison

    return NumberComparison(Referee(), against_norm=True)


_SCORES = record(
    dict.fromkeys(("linear", "linear_error", "log", "log_error"), or_null(NUMBER))
    | {"histogram": list_of(COUNT)}
)

KIND = TaskKind(
    "xeb",
    XebTask,
    Command(
        summary="Score a processor's shots by their cross-entropy.",
        flags=(
            Flag("shots_file", Path, "Text, CSV, JSON or .npy, with or without counts."),
            Flag("first", int | None, "Score only the first N shots.", None, metavar="N"),
            BIT_ORDER_FLAG,
        ),
        task=xeb_task,
        lines=lambda task, answer: [str(as_score(answer))],
    ),
    SweepTask(
        keys=(SHOTS_FILE, FIRST, BIT_ORDER),
        implied_by=SHOTS_FILE,
        pose=_pose,
        case_shape=record({"shots": COUNT, "shots_digest": TEXT}),
        answer_shape=lambda line: batch_shape(line) or _SCORES(line),
        compared_list="batch_re",
        comparison=_comparison,
        describe=lambda run: f"a linear cross-entropy of {run['linear']}",
        presentation=Presentation(
            title="cross-entropy of shots",
            time_is_for="all shots",
            question_fields=("shots_digest",),
            answer_fields=("linear",),
            value_columns={"Linear": "linear", "Log": "log"},
            value_errors={"linear": "linear_error", "log": "log_error"},
            size_heading="Strings",
            plots=("porter_thomas",),
        ),
    ),
)
