"""The table rows that a sweep's experiments stand for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from feynbench.circuits import Circuit, InputError, unknown_name
from feynbench.generators import check_parameters, find_family
from feynbench.harness.config.load import Sweep
from feynbench.harness.config.model import Experiment
from feynbench.harness.config.yaml_file import blaming
from feynbench.harness.planning.files import matching_circuits, shortest_names
from feynbench.harness.workers.programs import anchored, short_name
from feynbench.schema.sections import MAX_RUNS, respelt


@dataclass(frozen=True)
class Row:
    """One setting of a family's parameters, or one file."""

    experiment: int
    setting: dict[str, Any]
    instances: int
    source: Circuit | str
    """A file's circuit, or the name of the family."""
    task: str = "amplitude"
    relabel: bool | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        """What a table shows of the row."""
        return self.setting | ({} if self.relabel is None else {"relabel": self.relabel})


def expand_rows(sweep: Sweep, family: str | None) -> list[Row]:
    """The rows in config order, the last axis varying fastest; with `family`, only its rows."""
    config = sweep.config
    families = [short_name(experiment.family) for experiment in config.experiments]
    if family is not None and family not in families:
        raise InputError(f"{sweep.source.name}: {unknown_name('family', family, set(families))}")
    rows: list[Row] = []
    for index in range(len(families)):
        if family in (None, families[index]):
            with blaming(sweep.source.place("experiments", index)):
                rows += _plain_rows(sweep, index, room=MAX_RUNS - len(rows))
    names = shortest_names([row.setting["file"] for row in rows if isinstance(row.source, Circuit)])
    for row in rows:
        if isinstance(row.source, Circuit):
            row.setting["file"] = names[row.setting["file"]]
    return [
        replace(row, task=task, relabel=relabel)
        for row in rows
        for task in config.experiments[row.experiment].task or (config.task,)
        for relabel in config.experiments[row.experiment].relabel or (None,)
    ]


def _plain_rows(sweep: Sweep, index: int, room: int) -> Iterator[Row]:
    experiment = sweep.config.experiments[index]
    if experiment.measured and "probability" not in (experiment.task or [sweep.config.task]):
        raise InputError("'measured' needs 'task: probability'")
    if experiment.files:
        _check_file_keys(experiment)
        for path, circuit in matching_circuits(experiment.files, sweep.folder).items():
            yield Row(index, {"file": path}, experiment.instances or 1, circuit)
        return
    family = anchored(experiment.family, sweep.folder)
    axes = respelt(experiment.axes, find_family(family).parameters)
    for key, values in axes.items():
        if not values:
            raise InputError(f"{key!r} is an empty list")
    if math.prod(map(len, axes.values())) > room:
        raise InputError(f"a sweep may have at most {MAX_RUNS:,} runs")
    for values in map(list, product(*axes.values())):
        setting = check_parameters(family, dict(zip(axes, values, strict=True)))
        yield Row(index, setting, experiment.instances or sweep.config.instances, family)


def _check_file_keys(experiment: Experiment) -> None:
    if experiment.axes:
        raise InputError(unknown_name("key", next(iter(experiment.axes)), Experiment.known_keys()))
    varies = experiment.bits.lower() == "random" or any(experiment.relabel or ())
    if (experiment.instances or 1) > 1 and not varies:
        raise InputError("a file is one instance unless 'bits' is random. Use 'repeats' instead.")
