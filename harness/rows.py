"""The table rows that a sweep's experiments stand for."""

import glob
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError, unknown_name
from feynbench.generators import check_parameters, find_family
from feynbench.harness.config.load import Sweep
from feynbench.harness.config.model import MAX_RUNS, Experiment
from feynbench.harness.config.yaml_file import blaming


@dataclass(frozen=True)
class Row:
    """One setting of a family's parameters, or one file."""

    experiment: int
    parameters: dict[str, Any]
    instances: int
    path: Path | None = None


def expand_rows(sweep: Sweep, family: str | None) -> list[Row]:
    """The rows in config order, the last axis varying fastest; with `family`, only its rows."""
    experiments = sweep.config.experiments
    families = {experiment.family for experiment in experiments}
    if family is not None and family not in families:
        raise InputError(f"{sweep.source.name}: {unknown_name('family', family, families)}")
    rows: list[Row] = []
    files: list[tuple[int, Path]] = []
    for index, experiment in enumerate(experiments):
        if family in (None, experiment.family):
            with blaming(sweep.source.place("experiments", index)):
                if experiment.files:
                    files += [(index, path) for path in _match_files(experiment, sweep.folder)]
                else:
                    instances = experiment.instances or sweep.config.instances
                    rows += [Row(index, setting, instances) for setting in _settings(experiment)]
    # Names are as short as they can be while telling the files apart, and never absolute.
    common = os.path.commonpath([path.parent for _, path in files]) if files else ""
    for index, path in files:
        name = str(path.relative_to(common))
        rows.append(Row(index, {"file": name}, experiments[index].instances or 1, path))
    return sorted(rows, key=lambda row: row.experiment)


def _settings(experiment: Experiment) -> Iterator[dict[str, Any]]:
    find_family(experiment.family)
    axes = experiment.axes
    for key, values in axes.items():
        if not values:
            raise InputError(f"{key!r} is an empty list")
    if math.prod(map(len, axes.values())) > MAX_RUNS:
        raise InputError(f"a sweep may have at most {MAX_RUNS:,} runs")
    for setting in product(*axes.values()):
        yield check_parameters(experiment.family, dict(zip(axes, setting, strict=True)))


def _match_files(experiment: Experiment, folder: Path) -> list[Path]:
    if experiment.axes:
        raise InputError(unknown_name("key", next(iter(experiment.axes)), Experiment.model_fields))
    if (experiment.instances or 1) > 1 and experiment.bits != "random":
        raise InputError("a file is one instance unless 'bits' is random. Use 'repeats' instead.")
    found = []
    for written in experiment.files or ():
        pattern = os.path.expanduser(written)  # noqa: PTH111
        if (folder / pattern).is_file():
            pattern = glob.escape(pattern)
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        paths = [Path(os.path.normpath(folder.resolve() / name)) for name in sorted(names)]
        if not (matches := [path for path in paths if path.is_file()]):
            raise InputError(f"no file matches {written!r} in {str(folder)!r}")
        found += matches
    return list(dict.fromkeys(found))
