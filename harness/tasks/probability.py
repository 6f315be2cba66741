"""The task `probability`: that of reading some bits, where a dot is a qubit left unmeasured."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit
from feynbench.circuits.bit_order import Readout
from feynbench.harness.checks.referee import Referee, final_state, index_of
from feynbench.harness.checks.typical import log2_typical_answer
from feynbench.harness.tasks.answers import number_answer
from feynbench.harness.tasks.arguments import bits_text
from feynbench.harness.tasks.bit_strings import (
    BIT_ORDER,
    BIT_ORDER_FLAG,
    BITS,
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
from feynbench.harness.tasks.number_texts import describe_real, real_lines
from feynbench.schema.answer_shapes import number_shape
from feynbench.schema.presentation import Presentation
from feynbench.simulators import Amplitude, Resources, Result, Simulator, probability
from feynbench.simulators.rounding import rounding_details

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison

MEASURED = Key(name="measured", type=int, yields_to_family=False)


@dataclass(frozen=True)
class ProbabilityTask:
    bits: str | None
    """None for a string that the circuit's measurements cannot give."""

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        if self.bits is None:
            return Result(Amplitude(0j), details=rounding_details(-math.inf))
        return probability(tool, circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        number = number_answer(answer)
        return replace(number, probability=number.re).to_fields()


class ProbabilityReferee(Referee):
    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        matching = final_state(circuit)[index_of(bits)]
        return Result(Amplitude(complex((abs(matching) ** 2).sum())))


def probability_task(
    circuit: Circuit, bits: str | None, bit_order: str | None = None
) -> ProbabilityTask:
    readout = Readout.of(circuit, bit_order)
    string = "0" * len(readout.sources) if bits is None else bits_text(bits, "'01..'")
    return ProbabilityTask(readout.pattern(readout.checked(string, "01.")))


def _pose(given: CaseInput) -> PosedQuestion:
    bits = chosen_bits(given, "01.", Readout.of)
    if count := counted_qubits(given, MEASURED):
        bits = bits[:count].ljust(len(bits), ".")
    log2_typical = log2_typical_answer(given.circuit, bits)
    return question_about_bits(given, bits, ProbabilityTask, log2_typical)


def _comparison() -> "Comparison":
    from feynbench.harness.checks.number_comparison import NumberComparison

    return NumberComparison(ProbabilityReferee())


KIND = TaskKind(
    "probability",
    ProbabilityTask,
    Command(
        summary="Compute the probability of an outcome on some of the qubits.",
        flags=(
            Flag("bits", str, "Character i is qubit i: 0, 1, or . if not measured."),
            BIT_ORDER_FLAG,
        ),
        task=probability_task,
        lines=real_lines,
    ),
    SweepTask(
        keys=(BITS, MEASURED, BIT_ORDER),
        pose=_pose,
        answer_shape=number_shape,
        comparison=_comparison,
        describe=describe_real,
        presentation=Presentation(
            title="one probability",
            answer_fields=("probability",),
            beside_reference={"Value": "re"},
        ),
    ),
)
