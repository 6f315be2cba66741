"""Finding, reading and checking a sweep's file."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from feynbench.circuits import InputError, unknown_name
from feynbench.harness.config.model import SweepConfig
from feynbench.harness.config.yaml_file import YamlFile, blaming
from feynbench.reports import ReportOptionError, check_report_options
from feynbench.simulators import load_simulator


@dataclass(frozen=True)
class Sweep:
    """A checked config, the file that it came from, and the folder that `files:` starts in."""

    config: SweepConfig
    source: YamlFile
    folder: Path


def load_sweep(config: str | Path) -> Sweep:
    """Read the YAML file at the path `config`, or else the shipped sweep of that name.

    >>> load_sweep("paper").config.instances
    10
    """
    path = Path(config)
    source = YamlFile.parse(str(config), _read(path))
    if not isinstance(source.data, dict):
        raise InputError(f"{source.place()}: expected keys such as 'simulators' and 'experiments'")
    try:
        checked = SweepConfig.model_validate({"name": path.stem} | source.data)
    except ValidationError as error:
        raise InputError(_describe(error, source)) from None
    checked = checked.model_copy(update={"report": _checked_report(checked.report, source)})
    _check_simulators(checked, source)
    return Sweep(checked, source, path.parent)


def _read(path: Path) -> bytes:
    if path.exists() and not path.is_dir():
        try:
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    files = resources.files("feynbench.configs").iterdir()
    shipped = {Path(file.name).stem: file for file in files if file.name.endswith(".yaml")}
    if str(path) not in shipped:
        raise InputError(f"{path}: no such file, and {unknown_name('sweep', str(path), shipped)}")
    return shipped[str(path)].read_bytes()


def _describe(error: ValidationError, source: YamlFile) -> str:
    # A misspelt key is also a missing one, and the misspelling is the more useful to hear of.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path = fault["loc"]
    key = next((step for step in reversed(path) if isinstance(step, str)), "")
    if fault["type"] == "extra_forbidden":
        known = ("time", "memory") if len(path) > 1 else SweepConfig.model_fields
        cause = unknown_name("key", key, known)
    elif fault["type"] == "missing":
        cause = f"the key {key!r} is missing"
    elif fault["type"] == "value_error":
        cause = f"{key}: {fault['ctx']['error']}"
    elif fault["type"] == "model_type":
        cause = f"{key}: expected keys and values, as in {{key: value}}"
    else:
        cause = f"{key}: {fault['msg'][0].lower()}{fault['msg'][1:]}"
    return f"{source.place(*path)}: {cause}"


def _checked_report(section: object, source: YamlFile) -> dict[str, Any]:
    try:
        return check_report_options({} if section is None else section)
    except ReportOptionError as error:
        raise InputError(f"{source.place('report', *error.path)}: {error}") from None


def _check_simulators(config: SweepConfig, source: YamlFile) -> None:
    labels: list[str] = []
    for index, column in enumerate(config.simulators):
        with blaming(source.place("simulators", index)):
            load_simulator(column.name, **column.options)
            if column.label in labels:
                raise InputError(f"two simulators are labelled {column.label!r}. Set 'label'.")
        labels.append(column.label)
    for index, experiment in enumerate(config.experiments):
        for label in experiment.simulators or ():
            if label not in labels:
                place = source.place("experiments", index, "simulators")
                raise InputError(f"{place}: {unknown_name('simulator label', label, labels)}")
