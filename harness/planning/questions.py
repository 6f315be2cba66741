"""What an experiment asks about each of its circuits: its tasks, and the values of their keys."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from feynbench.circuits import InputError
from feynbench.harness.config.model import Experiment, SweepConfig, YieldingKeys
from feynbench.harness.planning.axes import combinations
from feynbench.harness.tasks.kind import Key
from feynbench.harness.tasks.registry import find_task, sweep_tasks, task_keys
from feynbench.schema.sections import MAX_RUNS


class RowQuestion(NamedTuple):
    """What one row asks."""

    task: str
    keys: dict[str, Any]
    """The value of each of the task's keys."""
    shown: dict[str, Any]
    """For the keys that are axes, what a table shows."""
    relabel: bool | None


class Questions:
    """The questions of one experiment."""

    def __init__(self, config: SweepConfig, experiment: Experiment, yielding: YieldingKeys) -> None:
        self._config, self._experiment, self._yielding = config, experiment, yielding

    def rows(self) -> Iterator[RowQuestion]:
        """The rows of one circuit, task by task."""
        names = self._task_names()
        self._check_keys(names)
        for name in names:
            keys = find_task(name).keys
            values = {key.name: self._value(key) for key in keys}
            axes: dict[str, list[Any]] = {
                key.name: list(key.rows(values[key.name]))
                for key in keys
                if key.rows and values[key.name] is not None
            }
            relabel: list[Any] = self._experiment.relabel or [None]
            for chosen in combinations(axes | {"relabel": relabel}, MAX_RUNS):
                shown = {axis: chosen[axis][0] for axis in axes}
                of_row = {axis: chosen[axis][1] for axis in axes}
                yield RowQuestion(name, values | of_row, shown, chosen["relabel"])

    def differ_by_instance(self) -> bool:
        """Whether several instances of one circuit get different questions."""
        is_random = any(key.is_random(self._value(key)) for key in task_keys() if key.is_random)
        return is_random or any(self._experiment.relabel or ())

    def _task_names(self) -> list[str]:
        if self._experiment.task:
            return self._experiment.task
        if "task" not in self._config.model_fields_set:
            for name, task in sweep_tasks().items():
                if task.implied_by and self._value(task.implied_by) is not None:
                    return [name]
        return [self._config.task]

    def _check_keys(self, names: list[str]) -> None:
        for key in task_keys():
            readers = [name for name, task in sweep_tasks().items() if key in task.keys]
            is_set = self._own_value(key) is not None
            if is_set and key.needs_its_task and set(readers).isdisjoint(names):
                raise InputError(f"'{key.name}' needs 'task: {readers[0]}'")
        for name in names:
            for key in find_task(name).keys:
                if key.required and self._value(key) is None:
                    raise InputError(f"'task: {name}' needs {key.required}")

    def _own_value(self, key: Key) -> Any:
        return getattr(self._yielding if key.yields_to_family else self._experiment, key.name)

    def _value(self, key: Key) -> Any:
        """The experiment's own, or else the sweep's, or else the default."""
        if (own := self._own_value(key)) is not None:
            return own
        return getattr(self._config, key.name) if key.for_whole_sweep else key.default
