"""The task `estimate`: what a question would cost. It plans, and runs nothing."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from feynbench.circuits import Circuit, InputError
from feynbench.harness.tasks.amplitude import amplitude_task
from feynbench.harness.tasks.amplitudes import BITS_FLAGS, amplitudes_task, task_from_flags
from feynbench.harness.tasks.echo import echo_task
from feynbench.harness.tasks.kind import Command, Flag, TaskKind
from feynbench.harness.tasks.observables import checked_observable
from feynbench.harness.tasks.sample import sample_task
from feynbench.schema.record import Answer
from feynbench.simulators import Resources, UnsupportedError
from feynbench.simulators.estimate import Estimate, Inquiry, OffersEstimate
from feynbench.simulators.outcomes.echo import echo_as_expectation


@dataclass(frozen=True)
class EstimateTask:
    inquiry: Inquiry
    memory_bytes: int | None = None
    """The limit to plan for, where it is not that of the process that plans."""
    is_echo: bool = False
    """Whether the question is the echo of the inquiry's observable."""

    def call(self, tool: object, circuit: Circuit, resources: Resources) -> Estimate:
        if not isinstance(tool, OffersEstimate):
            raise UnsupportedError(f"{type(tool).__name__} does not estimate. Choose feynrank.")
        limit = self.memory_bytes or resources.memory_bytes
        inquiry = self.inquiry
        if self.is_echo and inquiry.observable:
            circuit, observable = echo_as_expectation(circuit, inquiry.observable)
            inquiry = Inquiry(observable=observable)
        return tool.estimate(circuit, inquiry, replace(resources, memory_bytes=limit))

    def fields(self, answer: Estimate) -> dict[str, Any]:
        return asdict(answer)


def estimate_task(
    circuit: Circuit,
    bits: str | Iterable[str] | None,
    shots: int | None,
    observable: Any,
    echo: Any = None,
    bit_order: str | None = None,
) -> EstimateTask:
    """With no question, it is the amplitude at all zeros."""
    _check_one_question(bits=bits, shots=shots, observable=observable, echo=echo)
    if echo is not None:
        return EstimateTask(Inquiry(observable=echo_task(circuit, echo).observable), is_echo=True)
    if shots is not None:
        return EstimateTask(
            Inquiry(shots=sample_task(circuit, shots, 0, bit_order or "qubits").shots)
        )
    if observable is not None:
        return EstimateTask(Inquiry(observable=checked_observable(circuit, observable)))
    if bits is None:
        return EstimateTask(Inquiry(amplitude_task(circuit, None, bit_order).bits))
    return EstimateTask(Inquiry(amplitudes_task(circuit, bits, bit_order).bits))


def as_estimate(answer: Answer) -> Estimate:
    stated = answer.to_fields()
    return Estimate(**{each.name: stated[each.name] for each in fields(Estimate)})


def _check_one_question(**questions: Any) -> None:
    if len(given := [name for name, value in questions.items() if value is not None]) > 1:
        raise InputError(f"estimate one question at a time, not {' and '.join(given)}")


def _task_from_flags(
    circuit: Circuit,
    bits: Sequence[str] | None,
    bits_file: Path | None,
    bit_order: str | None,
    shots: int | None,
    observable: str | None,
    echo: str | None,
) -> EstimateTask:
    if not (bits or bits_file):
        return estimate_task(circuit, None, shots, observable, echo, bit_order)
    _check_one_question(bits=True, shots=shots, observable=observable, echo=echo)
    return EstimateTask(Inquiry(task_from_flags(circuit, bits, bits_file, bit_order).bits))


def _json(task: EstimateTask, stated: Mapping[str, Any]) -> Iterable[str]:
    return [json.dumps({name: value for name, value in stated.items() if value is not None}), "\n"]


KIND = TaskKind(
    "estimate",
    EstimateTask,
    Command(
        summary="Plan a question and print its cost, without running it.",
        flags=(
            *BITS_FLAGS,
            Flag("shots", int | None, "Estimate drawing so many samples.", None),
            Flag("observable", str | None, "Estimate this expectation value.", None),
            Flag("echo", str | None, "Estimate the echo of this observable.", None),
        ),
        task=_task_from_flags,
        lines=lambda task, answer: [str(as_estimate(answer))],
        json=_json,
    ),
)
