"""The task `sample`: outcomes of measuring every qubit."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, InputError
from feynbench.circuits.bit_order import Readout
from feynbench.harness.checks.shots import summarise_shots
from feynbench.harness.checks.typical import log2_typical_answer
from feynbench.harness.tasks.answers import costs_answer
from feynbench.harness.tasks.arguments import whole_number
from feynbench.harness.tasks.bit_strings import BIT_ORDER_FLAG
from feynbench.harness.tasks.kind import (
    CaseInput,
    Command,
    Flag,
    Key,
    PosedQuestion,
    SweepTask,
    TaskKind,
)
from feynbench.schema.presentation import Presentation
from feynbench.schema.shapes import AMOUNT, COUNT, SCALAR, list_of, made_of, or_null, record
from feynbench.simulators import Resources, Samples, Simulator, sample

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison

MAX_SHOTS = 10_000_000
SHOTS = Key(
    name="shots",
    type=int,
    most=MAX_SHOTS,
    default=1000,
    for_whole_sweep=True,
    needs_its_task=False,
    yields_to_family=False,
)
_SUMMARY = record(
    {"distinct_shots": COUNT, "odd_parities": list_of(COUNT), "error_bound": AMOUNT},
    {
        "kept_shots": or_null(list_of(made_of("a shot in hexadecimal", "0123456789abcdef"))),
        "amplitude_error_bound": or_null(AMOUNT),
    },
)


@dataclass(frozen=True)
class SampleTask:
    qubits: int
    shots: int
    seed: int
    keeps_shots: bool = False
    """Off in sweeps, whose records hold a summary of bounded size."""
    readout: Readout | None = None
    """How to write the shots that are kept, if not with a character for each qubit."""

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Samples:
        return sample(tool, circuit, self.shots, self.seed, resources)

    def fields(self, answer: Samples) -> dict[str, Any]:
        shots = tuple(answer.shots)
        if len(shots) != self.shots:
            raise ArithmeticError(f"{len(shots)} shots came back, not {self.shots}")
        for shot in set(shots):
            if not isinstance(shot, str) or len(shot) != self.qubits or shot.strip("01"):
                raise ArithmeticError(f"the shot {shot!r} is not a string of {self.qubits} bits")
        if self.readout:
            written = {shot: self.readout.string(shot) for shot in set(shots)}
            shots = tuple(map(written.__getitem__, shots))
        stated = answer.details
        costs = costs_answer(
            stated.get("plan_s"), stated.get("contract_s"), stated.get("error_bound", 0.0), stated
        )
        drawn = {"shots": shots} if self.keeps_shots else summarise_shots(shots)
        return replace(costs, details={**costs.details, **drawn}).to_fields()


def sample_task(
    circuit: Circuit, shots: int, seed: int, bit_order: str | None = None
) -> SampleTask:
    shots, seed = whole_number("shots", shots), whole_number("seed", seed)
    if not 1 <= shots <= MAX_SHOTS:
        raise InputError(f"shots must be from 1 to {MAX_SHOTS:,}, not {shots}")
    readout = Readout.of(circuit, bit_order)
    return SampleTask(circuit.num_qubits, shots, seed, True, None if readout.is_plain else readout)


def _pose(given: CaseInput) -> PosedQuestion:
    shots, seed = given.keys[SHOTS.name], given.seed
    fields = {"shots": shots, "seed": seed, "log2_typical": log2_typical_answer(given.circuit)}
    task = SampleTask(given.circuit.num_qubits, shots, seed)
    return PosedQuestion(task, f"{shots} {seed}", fields)


def _comparison() -> "Comparison":
    from feynbench.harness.checks.shot_comparison import ShotComparison
    from feynbench.harness.tasks.amplitudes import AmplitudesTask

    return ShotComparison(amplitudes_of=AmplitudesTask)


KIND = TaskKind(
    "sample",
    SampleTask,
    Command(
        summary="Measure every qubit, and print one bit string a line.",
        flags=(
            Flag("shots", int, "How many bit strings to draw."),
            Flag("seed", int, "The same seed gives the same shots.", 0),
            BIT_ORDER_FLAG,
        ),
        task=sample_task,
        lines=lambda task, answer: ["\n".join(answer.details["shots"])],
        json=None,
    ),
    SweepTask(
        keys=(SHOTS,),
        pose=_pose,
        case_shape=record({"shots": COUNT, "seed": SCALAR}),
        answer_shape=_SUMMARY,
        compared_list="odd_parities",
        comparison=_comparison,
        describe=lambda run: f"{run['distinct_shots']:.0f} distinct shots",
        presentation=Presentation(title="samples", question_fields=()),
    ),
)
