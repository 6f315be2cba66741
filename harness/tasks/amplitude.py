"""The task `amplitude`: ⟨bits|circuit|0…0⟩."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, InputError
from feynbench.circuits.bit_order import amplitude_readout
from feynbench.harness.checks.referee import Referee
from feynbench.harness.checks.typical import log2_typical_answer
from feynbench.harness.tasks.answers import number_answer
from feynbench.harness.tasks.arguments import bits_text
from feynbench.harness.tasks.bit_strings import (
    BIT_ORDER,
    BIT_ORDER_FLAG,
    BITS,
    chosen_bits,
    question_about_bits,
)
from feynbench.harness.tasks.kind import (
    CaseInput,
    Command,
    Flag,
    PosedQuestion,
    SweepTask,
    TaskKind,
)
from feynbench.harness.tasks.number_texts import complex_lines, describe_complex
from feynbench.schema.answer_shapes import number_shape
from feynbench.schema.presentation import Presentation
from feynbench.simulators import Batch, Resources, Result, Simulator
from feynbench.simulators.outcomes.tasks import require_amplitude

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison


@dataclass(frozen=True)
class AmplitudeTask:
    bits: str

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        require_amplitude(tool, "an amplitude")
        return tool.amplitude(circuit, self.bits, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        return number_answer(answer).to_fields()

    def batch_of(self, circuit: Circuit) -> tuple[Circuit, str]:
        return circuit, self.bits

    def answer_from(self, batch: Batch) -> Result:
        costs = batch.plan_s, batch.contract_s, batch.error_bound, batch.details
        return Result(batch.amplitude(0), *costs)


def amplitude_task(
    circuit: Circuit, bits: str | None, bit_order: str | None = None
) -> AmplitudeTask:
    """`bits` of None is all zeros."""
    if bits is not None and "." in bits_text(bits, "'0110'"):
        raise InputError("bits: one amplitude has no open qubit '.'. Use 'amplitudes' for a batch.")
    if bits is None:
        amplitude_readout(circuit, bit_order or "qubits")
        return AmplitudeTask("0" * circuit.num_qubits)
    readout = amplitude_readout(circuit, bit_order)
    return AmplitudeTask(readout.possible_pattern(readout.checked(bits)))


def _pose(given: CaseInput) -> PosedQuestion:
    bits = chosen_bits(given, "01", amplitude_readout)
    return question_about_bits(given, bits, AmplitudeTask, log2_typical_answer(given.circuit))


def _comparison() -> "Comparison":
    from feynbench.harness.checks.number_comparison import NumberComparison

    return NumberComparison(Referee())


KIND = TaskKind(
    "amplitude",
    AmplitudeTask,
    Command(
        summary="Compute the amplitude <bits|circuit|0...0>.",
        flags=(
            Flag("bits", str | None, "Character i is qubit i. Default: zeros.", None),
            BIT_ORDER_FLAG,
        ),
        task=amplitude_task,
        lines=complex_lines,
    ),
    SweepTask(
        keys=(BITS, BIT_ORDER),
        pose=_pose,
        answer_shape=number_shape,
        comparison=_comparison,
        describe=describe_complex,
        presentation=Presentation(title=None),
    ),
)
