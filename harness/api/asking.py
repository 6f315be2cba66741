"""Putting one question to a simulator: in this process, unless that cannot keep to the request."""

import cmath
import os
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any

from feynbench.circuits import Circuit, InputError, InputWarning
from feynbench.harness.arguments import resources_of
from feynbench.harness.catalogue import canonical_name
from feynbench.harness.imprecision import imprecision_text
from feynbench.harness.tasks.kind import Advises
from feynbench.harness.workers.environments import find_interpreter
from feynbench.harness.workers.job import Outcome, Task
from feynbench.schema.names import Status
from feynbench.schema.record import LOG2_LEAST_DOUBLE, Answer
from feynbench.simulators import (
    Amplitude,
    OutOfReachError,
    Result,
    Simulator,
    UnsupportedError,
    load_simulator,
)
from feynbench.simulators.outcomes.tasks import answers_any_task
from feynbench.simulators.rounding import RoundingWarning, caller_will_warn

_RESOURCES = {"threads": 1, "memory": None, "time": None}
_FAILURES: dict[Status, type[Exception]] = {
    Status.TIMEOUT: OutOfReachError,
    Status.OUT_OF_MEMORY: MemoryError,
    Status.UNSUPPORTED: UnsupportedError,
}


def ask(
    circuit: Circuit,
    task: Task,
    simulator: str | Simulator,
    keywords: Mapping[str, Any],
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Answer:
    """The answer to `task`. `keywords` holds the resources and the simulator's options.

    An imprecise answer gets a warning, at the place that called this function's caller.
    """
    with caller_will_warn():
        answer = _ask(circuit, task, simulator, keywords, scheduler, checkpoint, progress)
    if answer.imprecise:
        warnings.warn(imprecision_text(answer), RoundingWarning, stacklevel=3)

    def ask_also(other: Task) -> Answer | None:
        with caller_will_warn(), suppress(OutOfReachError, MemoryError, UnsupportedError):
            return _ask(circuit, other, simulator, keywords, scheduler, None)
        return None

    for advice in task.advice(answer, ask_also) if isinstance(task, Advises) else ():
        warnings.warn(advice, InputWarning, stacklevel=3)
    return answer


def _ask(
    circuit: Circuit,
    task: Task,
    simulator: str | Simulator,
    keywords: Mapping[str, Any],
    scheduler: str | None,
    checkpoint: str | os.PathLike[str] | None,
    progress: Callable[[float], None] | None = None,
) -> Answer:
    resources = resources_of(*(keywords.get(key, value) for key, value in _RESOURCES.items()))
    options = {
        key: value.tolist() if hasattr(value, "tolist") else value  # NumPy's numbers.
        for key, value in keywords.items()
        if key not in _RESOURCES
    }
    needs_process = bool(resources.memory_bytes or resources.time_s or scheduler or checkpoint)
    if not isinstance(simulator, str):
        _check_object(simulator, bool(options) or needs_process)
        tool = simulator
    elif needs_process or find_interpreter(None, canonical_name(simulator)):
        from feynbench.harness.one_question import measure

        return _answer(measure(circuit, task, simulator, resources, options, scheduler, checkpoint))
    else:
        tool = load_simulator(canonical_name(simulator), **options)
    return Answer.from_fields(
        task.fields(task.call(tool, _gates_of(circuit), replace(resources, progress=progress)))
    )


def _gates_of(circuit: Circuit) -> Circuit:
    """As a run's own process would get it."""
    if circuit.measurements is None:
        return circuit
    bare = copy(circuit)
    object.__setattr__(bare, "measurements", None)
    return bare


def as_result(answer: Answer) -> Result:
    """The number that `answer` holds, with its costs."""
    number = Amplitude(complex(answer.re or 0.0, answer.im or 0.0))
    if answer.log2_abs is not None and answer.log2_abs < LOG2_LEAST_DOUBLE:
        exponent = round(answer.log2_abs)
        size = 2 ** (answer.log2_abs - exponent)
        number = Amplitude(cmath.rect(size, answer.phase or 0.0), exponent)
    details = {**answer.details, **answer.accuracy()}
    return Result(number, answer.plan_s, answer.contract_s, answer.error_bound or 0.0, details)


def _check_object(simulator: object, has_settings: bool) -> None:
    if isinstance(simulator, type) or not answers_any_task(simulator):
        raise TypeError(
            "simulator is a name such as 'feynrank', or an object with the method "
            f"amplitude(circuit, bits, resources), not {simulator!r}"
        )
    if has_settings:
        raise InputError(
            "a simulator that is given as an object takes only 'threads'. For options and limits, "
            "give its name, such as 'my_file.py:MySimulator'."
        )


def _answer(outcome: Outcome) -> Answer:
    if outcome.status is not Status.OK:
        raise _FAILURES.get(outcome.status, RuntimeError)(outcome.message)
    return Answer.from_fields(outcome.fields)
