"""The task `expectation`: ⟨ψ|observable|ψ⟩ for ψ = circuit|0…0⟩."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, Gate
from feynbench.harness.checks.referee import Referee, evolved, final_state
from feynbench.harness.tasks.answers import number_answer
from feynbench.harness.tasks.kind import Command, SweepTask, TaskKind
from feynbench.harness.tasks.number_texts import describe_real, real_lines
from feynbench.harness.tasks.observables import (
    OBSERVABLE,
    OBSERVABLE_CASE,
    OBSERVABLE_FLAG,
    checked_observable,
    question_about_observable,
)
from feynbench.schema.answer_shapes import number_shape
from feynbench.schema.presentation import Presentation
from feynbench.simulators import Amplitude, Observable, Resources, Result, Simulator, expectation

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison


@dataclass(frozen=True)
class ExpectationTask:
    observable: Observable

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Result:
        return expectation(tool, circuit, self.observable, resources)

    def fields(self, answer: Result) -> dict[str, Any]:
        number = number_answer(answer)
        return replace(number, expectation=number.re).to_fields()


class ExpectationReferee(Referee):
    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        import numpy as np

        state, total = final_state(circuit), 0j
        for coefficient, paulis in observable.terms:
            image = evolved(state, [Gate(letter.lower(), (qubit,)) for qubit, letter in paulis])
            total += coefficient * complex(np.vdot(state, image))
        return Result(Amplitude(total))


def expectation_task(circuit: Circuit, observable: Any) -> ExpectationTask:
    return ExpectationTask(checked_observable(circuit, observable))


def _comparison() -> "Comparison":
    from feynbench.harness.checks.number_comparison import NumberComparison

    return NumberComparison(ExpectationReferee(), against_norm=True)


KIND = TaskKind(
    "expectation",
    ExpectationTask,
    Command(
        summary="Compute the expectation value of an observable.",
        flags=(OBSERVABLE_FLAG,),
        task=expectation_task,
        lines=real_lines,
    ),
    SweepTask(
        keys=(OBSERVABLE,),
        implied_by=OBSERVABLE,
        pose=lambda given: question_about_observable(given, ExpectationTask),
        case_shape=OBSERVABLE_CASE,
        answer_shape=number_shape,
        comparison=_comparison,
        describe=describe_real,
        presentation=Presentation(
            title="expectation values",
            question_fields=("observable_text",),
            value_columns={"Value": "re"},
            value_axis="Expectation value",
        ),
    ),
)
