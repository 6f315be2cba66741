"""Finding, reading and checking a sweep's file."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from feynbench.circuits import InputError, unknown_name
from feynbench.harness.config.contenders import Contender, load_contender, with_its_own_python
from feynbench.harness.config.model import Column, SweepConfig
from feynbench.harness.config.python_values import observable_widths, split_off_circuits
from feynbench.harness.config.yaml_file import MAX_BYTES, YamlFile, blaming
from feynbench.reports import ReportOptionError, check_report_options
from feynbench.schema.sections import describe_fault

SweepSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Sweep:
    """A checked config, the file that it came from, and the folder that its paths start in."""

    config: SweepConfig
    source: YamlFile
    folder: Path
    contenders: tuple[tuple[Contender, ...], ...]
    """For each experiment, the simulators that run it."""
    objects: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    """By experiment and name, the circuits that a dict gave in place of files."""
    observable_widths: Mapping[str, set[int]] = field(default_factory=dict)
    """By their text, the widths of the Qiskit operators that a dict gave."""


def load_sweep(config: SweepSource) -> Sweep:
    """Read the YAML file at the path `config`, the shipped sweep of that name, or a dict of keys.

    >>> load_sweep("paper").config.instances
    10
    """
    objects: Mapping[int, Mapping[str, Any]] = {}
    widths: Mapping[str, set[int]] = {}
    if isinstance(config, Mapping):
        values, objects = split_off_circuits(config)
        path, source = Path("sweep"), YamlFile.from_values("config", values)
        widths = observable_widths(values)
    elif isinstance(config, str | os.PathLike):
        path = Path(config)
        source = YamlFile.parse(str(config), _read(path))
    else:
        raise TypeError(
            "a sweep is the path of a YAML file, the name of a shipped sweep or a dict, "
            f"not {type(config).__name__}"
        )
    if not isinstance(source.data, dict):
        raise InputError(f"{source.place()}: expected keys such as 'simulators' and 'experiments'")
    name = {} if "name" in map(str.lower, source.data) else {"name": path.stem}
    try:
        checked = SweepConfig.model_validate(name | source.data)
    except ValidationError as error:
        place, cause = describe_fault(error)
        raise InputError(f"{source.place(*place)}: {cause}") from None
    checked = checked.model_copy(update={"simulators": _columns(checked, path.parent)})
    contenders = _contenders(checked, source, path.parent)
    checked = checked.model_copy(update={"report": _checked_report(checked, source)})
    return Sweep(checked, source, path.parent, contenders, objects, widths)


def _read(path: Path) -> bytes:
    if os.path.exists(path) and not path.is_dir():  # noqa: PTH110 (a long name is no error)
        try:
            with path.open("rb") as file:
                return file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    files = resources.files("feynbench.configs").iterdir()
    shipped = {Path(file.name).stem: file for file in files if file.name.endswith(".yaml")}
    if str(path) not in shipped:
        raise InputError(f"{path}: no such file, and {unknown_name('sweep', str(path), shipped)}")
    return shipped[str(path)].read_bytes()


def _columns(config: SweepConfig, folder: Path) -> list[Column]:
    return [with_its_own_python(column, folder) for column in config.simulators]


def _checked_report(config: SweepConfig, source: YamlFile) -> dict[str, Any]:
    try:
        return check_report_options(config.report, [column.label for column in config.simulators])
    except ReportOptionError as error:
        raise InputError(f"{source.place('report', *error.path)}: {error}") from None


def _contenders(
    config: SweepConfig, source: YamlFile, folder: Path
) -> tuple[tuple[Contender, ...], ...]:
    by_label: dict[str, Contender] = {}
    for index, column in enumerate(config.simulators):
        with blaming(source.place("simulators", index)):
            contender = load_contender(column, folder)
            if column.label.lower() in by_label:
                raise InputError(f"two simulators are labelled {column.label!r}. Set 'label'.")
            for other in by_label.values():
                if other.definition == contender.definition:
                    # Both columns would show one run, which would then confirm its own answer.
                    raise InputError(f"this is the same as {other.label!r}. Use 'repeats' instead.")
        by_label[column.label.lower()] = contender
    chosen = []
    for index, experiment in enumerate(config.experiments):
        for label in experiment.simulators or ():
            if label.lower() not in by_label:
                fault = unknown_name("simulator label", label, (c.label for c in by_label.values()))
                raise InputError(f"{source.place('experiments', index, 'simulators')}: {fault}")
        wanted = [label.lower() for label in experiment.simulators or by_label]
        chosen.append(tuple(each for label, each in by_label.items() if label in wanted))
    return tuple(chosen)
