"""The tasks by name."""

from feynbench.circuits import InputError, unknown_name
from feynbench.harness.tasks import (
    amplitude,
    amplitudes,
    echo,
    estimate,
    expectation,
    probability,
    sample,
    xeb,
)
from feynbench.harness.tasks.kind import Key, SweepTask, TaskKind

TASKS: list[TaskKind] = [
    amplitude.KIND,
    probability.KIND,
    sample.KIND,
    amplitudes.KIND,
    expectation.KIND,
    echo.KIND,
    xeb.KIND,
    estimate.KIND,
]
"""The config's keys and the commands are made from these when their modules are imported."""


def sweep_tasks() -> dict[str, SweepTask]:
    """The tasks that a sweep can ask."""
    return {kind.name: kind.sweep for kind in TASKS if kind.sweep}


def find_task(name: str) -> SweepTask:
    """The task that a config or a record names."""
    tasks = sweep_tasks()
    if name not in tasks:
        raise InputError(unknown_name("task", name, tasks))
    return tasks[name]


def task_keys() -> list[Key]:
    """The keys of all tasks, each once."""
    return list(dict.fromkeys(key for task in sweep_tasks().values() for key in task.keys))
