"""The task `echo`: 2^−n Tr(O C† O C), how much of the operator O the circuit C leaves as it was."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, Gate
from feynbench.circuits.bit_order import require_unitary
from feynbench.harness.checks.referee import Referee, evolved
from feynbench.harness.tasks.answers import number_answer
from feynbench.harness.tasks.kind import (
    CaseInput,
    Command,
    Flag,
    PosedQuestion,
    SweepTask,
    TaskKind,
)
from feynbench.harness.tasks.number_texts import describe_real, real_lines
from feynbench.harness.tasks.observables import (
    OBSERVABLE,
    OBSERVABLE_CASE,
    checked_observable,
    question_about_observable,
)
from feynbench.schema.answer_shapes import number_shape
from feynbench.schema.presentation import Presentation
from feynbench.simulators import Amplitude, Observable, Resources, Result, Simulator, expectation
from feynbench.simulators.outcomes.echo import check_echo, echo_as_expectation

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison


@dataclass(frozen=True)
class EchoTask:
    observable: Observable

    def __post_init__(self) -> None:
        check_echo(self.observable)

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        if isinstance(tool, EchoReferee):
            return tool.echo(circuit, self.observable)
        return expectation(tool, *echo_as_expectation(circuit, self.observable), resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        number = number_answer(answer)
        return replace(number, details={"echo": number.re, **number.details}).to_fields()


class EchoReferee(Referee):
    """It takes the trace of whole matrices, and so checks the Bell pairs and the cones too."""

    def is_cheap(self, qubits: int, gates: int) -> bool:
        return super().is_cheap(2 * qubits, 2 * gates)

    def echo(self, circuit: Circuit, observable: Observable) -> Result:
        import numpy as np

        def observed(matrix: Any) -> Any:
            return sum(
                weight * evolved(matrix, [Gate(letter.lower(), (q,)) for q, letter in paulis])
                for weight, paulis in observable.terms
            )

        size = 2**circuit.num_qubits
        identity = np.eye(size, dtype=complex).reshape((2,) * circuit.num_qubits + (size,))
        first = evolved(observed(identity), circuit.gates)
        last = observed(evolved(identity, circuit.gates))
        return Result(Amplitude(complex(np.vdot(first, last).real / size)))


def echo_task(circuit: Circuit, observable: Any) -> EchoTask:
    require_unitary(circuit, "an echo")
    return EchoTask(checked_observable(circuit, observable))


def _pose(given: CaseInput) -> PosedQuestion:
    require_unitary(given.source, "an echo")
    posed = question_about_observable(given, EchoTask)
    return posed._replace(fields={**posed.fields, "log2_typical": 2 * posed.fields["log2_typical"]})


def _comparison() -> "Comparison":
    from feynbench.harness.checks.number_comparison import NumberComparison

    return NumberComparison(EchoReferee(), against_norm=True)


KIND = TaskKind(
    "echo",
    EchoTask,
    Command(
        summary="Compute the operator echo 2^-n Tr(O C' O C).",
        flags=(Flag("observable", str, "The Pauli string O, such as 'Z52 Z59 Z72'."),),
        task=echo_task,
        lines=real_lines,
    ),
    SweepTask(
        keys=(OBSERVABLE,),
        pose=_pose,
        case_shape=OBSERVABLE_CASE,
        answer_shape=number_shape,
        comparison=_comparison,
        describe=describe_real,
        presentation=Presentation(
            title="echoes",
            question_fields=("observable_text",),
            value_columns={"Value": "re"},
            value_axis="Echo",
        ),
    ),
)
