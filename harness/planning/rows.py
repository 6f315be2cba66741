"""The table rows that a sweep's experiments stand for."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import ValidationError

from feynbench.circuits import Circuit, InputError, load, parse_parameter, unknown_name
from feynbench.generators import check_parameters, find_family
from feynbench.harness.config.load import Sweep
from feynbench.harness.config.model import Experiment, Reference, YieldingKeys
from feynbench.harness.config.yaml_file import blaming
from feynbench.harness.planning.axes import combinations
from feynbench.harness.planning.files import matching_circuits, shortest_names
from feynbench.harness.planning.questions import Questions, RowQuestion
from feynbench.harness.workers.programs import anchored, short_name
from feynbench.schema.sections import MAX_RUNS, describe_fault, respelt


class _RowSource(NamedTuple):
    """The fields of a `Row` that say which circuits it has."""

    setting: dict[str, Any]
    instances: int
    source: Circuit | str


@dataclass(frozen=True)
class Row:
    """One setting of a family's parameters, or one file, and what is asked about it."""

    experiment: int
    setting: dict[str, Any]
    instances: int
    source: Circuit | str
    """A file's circuit, or the name of the family."""
    question: RowQuestion
    table: str | None
    """The name of its table, if that is not the family's."""
    reference: Reference | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        """What a table shows of the row."""
        relabel = {} if self.question.relabel is None else {"relabel": self.question.relabel}
        return self.setting | self.question.shown | relabel


def settings_text(parameters: Mapping[str, Any]) -> str:
    """A row in a message.

    >>> settings_text({"n": 20, "grid": None, "k": 5})
    'n=20 k=5'
    """
    return " ".join(f"{key}={value}" for key, value in parameters.items() if value is not None)


def expand_rows(sweep: Sweep, family: str | None) -> list[Row]:
    """The rows in config order, the last axis varying fastest; with `family`, only its rows."""
    families = [short_name(experiment.family) for experiment in sweep.config.experiments]
    if family is not None and family not in families:
        raise InputError(f"{sweep.source.name}: {unknown_name('family', family, set(families))}")
    rows: list[Row] = []
    for index in range(len(families)):
        if family in (None, families[index]):
            with blaming(sweep.source.place("experiments", index)):
                rows += _experiment_rows(sweep, index, room=MAX_RUNS - len(rows))
    files = [
        row.setting
        for row in rows
        if isinstance(row.source, Circuit) and row.experiment not in sweep.objects
    ]
    names = shortest_names([setting["file"] for setting in files])
    for setting in files:
        setting["file"] = names[setting["file"]]
    return rows


def _experiment_rows(sweep: Sweep, index: int, room: int) -> Iterator[Row]:
    config, experiment = sweep.config, sweep.config.experiments[index]
    family = anchored(experiment.family, sweep.folder)
    declared = () if experiment.files else find_family(family).parameters
    keys, axes = _split_keys(experiment, declared)
    questions = Questions(config, experiment, keys)
    asked = list(questions.rows())
    room //= len(asked)
    if experiment.files:
        sources = _file_sources(sweep, index, keys, axes, room, questions.differ_by_instance())
    elif keys.parameters or keys.u_gate:
        raise InputError("'parameters' and 'u_gate' need 'files'")
    else:
        count = experiment.instances or config.instances
        settings = (check_parameters(family, each) for each in combinations(axes, room))
        sources = (_RowSource(setting, count, family) for setting in settings)
    for setting, instances, source in sources:
        for question in asked:
            yield Row(index, dict(setting), instances, source, question, keys.table, keys.reference)


def _split_keys(
    experiment: Experiment, declared: Collection[str]
) -> tuple[YieldingKeys, dict[str, list[Any]]]:
    """The keys that the family, whose parameters are `declared`, leaves to us, and its axes."""
    axes, written = respelt(experiment.axes, declared), experiment.model_extra or {}
    ours = [key for key in axes if key.lower() in YieldingKeys.known_keys() and key not in declared]
    try:
        keys = YieldingKeys.model_validate({key: written[key] for key in ours})
    except ValidationError as error:
        raise InputError(describe_fault(error)[1]) from None
    return keys, {key: values for key, values in axes.items() if key not in ours}


def _file_sources(
    sweep: Sweep, index: int, keys: YieldingKeys, strays: Collection[str], room: int, varies: bool
) -> Iterator[_RowSource]:
    """Each file, with each setting of its parameters. With `varies`, its instances differ."""
    experiment = sweep.config.experiments[index]
    if strays:
        known = [*Experiment.known_keys(), *YieldingKeys.known_keys()]
        raise InputError(unknown_name("key", next(iter(strays)), known))
    if (experiment.instances or 1) > 1 and not varies:
        raise InputError(
            "a file is one instance unless 'bits' is random or likely. Use 'repeats' instead."
        )
    axes = {
        name: [parse_parameter(f"{name}={value}")[1] for value in values]
        for name, values in (keys.parameters or {}).items()
    }
    if "file" in axes:
        raise InputError("parameters: 'file' names the row's file. Rename the circuit's parameter.")
    rows: dict[str, list[_RowSource]] = {}
    for values in combinations(axes, room):
        for name, circuit in _circuits(sweep, index, parameters=values, u_gate=keys.u_gate).items():
            row = _RowSource({"file": name, **values}, experiment.instances or 1, circuit)
            rows.setdefault(name, []).append(row)
    return (row for of_one_file in rows.values() for row in of_one_file)


def _circuits(sweep: Sweep, index: int, **reading: Any) -> dict[str, Circuit]:
    if objects := sweep.objects.get(index):
        return {name: load(source, **reading) for name, source in objects.items()}
    return matching_circuits(sweep.config.experiments[index].files or (), sweep.folder, **reading)
