"""The keys of a sweep, their types and their defaults."""

from typing import Annotated, Any, Self, get_args

from pydantic import BeforeValidator, ConfigDict, Field, FiniteFloat, model_validator

from feynbench.circuits import UGate
from feynbench.harness.catalogue import canonical_name
from feynbench.harness.config.task_keys import ExperimentTaskKeys, SweepTaskKeys, YieldingTaskKeys
from feynbench.harness.config.units import parse_duration, parse_memory
from feynbench.harness.tasks.registry import sweep_tasks, task_keys
from feynbench.harness.workers.programs import short_name
from feynbench.schema.names import DEFAULT_TASK
from feynbench.schema.sections import Count, Names, Section, listed, not_boolean, one_of

TaskName = Annotated[str, one_of("task", list(sweep_tasks()))]
_Axis = BeforeValidator(listed)
_HANDED_DOWN = [key.name for key in task_keys() if key.is_handed_down]


class Limits(Section):
    """For each run, and the same for every simulator."""

    time_s: Annotated[float, BeforeValidator(parse_duration)] = Field(600.0, alias="time")
    memory_bytes: Annotated[int, BeforeValidator(parse_memory)] = Field(8 * 10**9, alias="memory")


class Column(Section):
    """A simulator under its heading. Every other key is one of the simulator's options."""

    model_config = ConfigDict(extra="allow")

    name: str
    label: str = Field(min_length=1)
    python: str | None = None
    depends_on: Annotated[list[str], BeforeValidator(listed)] = Field(default_factory=list)

    @classmethod
    def completed(cls, entry: Any) -> Any:
        if isinstance(entry, str):
            entry = {"name": entry}
        if isinstance(entry, dict) and "name" in entry:
            label = str(entry["name"]).rpartition(":")[2].strip()
            return {"label": label, **entry, "name": canonical_name(entry["name"])}
        return entry

    @property
    def options(self) -> dict[str, Any]:
        return {} if self.model_extra is None else self.model_extra


class _ExperimentSource(Section):
    """A base of its own, so that a stored config lists these keys before those of the tasks."""

    family: Annotated[str, BeforeValidator(canonical_name)] = "files"
    files: Names | None = None


class Experiment(ExperimentTaskKeys, _ExperimentSource):
    """A family or some files. Every other key is a parameter of the family, and a list an axis."""

    model_config = ConfigDict(extra="allow")

    instances: Count | None = None
    simulators: Names | None = None
    task: Annotated[list[TaskName], Field(min_length=1), _Axis] | None = None
    relabel: Annotated[list[bool], Field(min_length=1), _Axis] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.family == "files") == (self.files is None):
            raise ValueError("an experiment needs either 'family' or 'files'")
        return self

    @property
    def axes(self) -> dict[str, list[Any]]:
        parameters = (self.model_extra or {}).items()
        return {key: value if isinstance(value, list) else [value] for key, value in parameters}


class Reference(Section):
    """A known answer, such as a published one. A bare number is its value."""

    value: Annotated[FiniteFloat, BeforeValidator(not_boolean)]
    error: Annotated[FiniteFloat, Field(gt=0)] | None = None
    source: str | None = None

    @classmethod
    def completed(cls, entry: Any) -> Any:
        return entry if isinstance(entry, dict) else {"value": entry}

    def fields(self) -> dict[str, Any]:
        """For a case's line and the DataFrame."""
        return {
            f"reference_{name}": each for name, each in self.model_dump(exclude_none=True).items()
        }


class YieldingKeys(YieldingTaskKeys):
    """More keys of an experiment. A family that has a parameter of such a name gets the key."""

    reference: Reference | None = None
    table: Annotated[str, Field(min_length=1)] | None = None
    parameters: dict[str, Annotated[list[Any], Field(min_length=1), _Axis]] | None = None
    u_gate: Annotated[UGate, one_of("meaning of U", get_args(UGate))] | None = None


class Cluster(Section):
    """A batch system. Every other key goes to dask-jobqueue's class for it."""

    model_config = ConfigDict(extra="allow")

    kind: Annotated[str, one_of("batch system", ("slurm", "pbs"))]
    jobs: Count = 1


class _SweepBasics(Section):
    """A base of its own, so that a stored config lists these keys before those of the tasks."""

    name: str = Field(min_length=1)
    limits: Limits = Limits.model_validate({})
    instances: Count = 1
    repeats: Count = 1
    threads: Count = 1
    seed: Annotated[int, Field(ge=0), BeforeValidator(not_boolean)] = 0
    task: TaskName = DEFAULT_TASK


class SweepConfig(SweepTaskKeys, _SweepBasics):
    """The whole file."""

    skip_after_failure: bool = False
    host_names: bool | None = None
    simulators: Annotated[list[Column], Field(min_length=1), BeforeValidator(listed)]
    experiments: Annotated[list[Experiment], Field(min_length=1), BeforeValidator(listed)]
    cluster: Cluster | None = None
    report: Any = None

    @model_validator(mode="after")
    def _hand_down_keys(self) -> Self:
        for index, each in enumerate(self.experiments):
            unset = (name for name in _HANDED_DOWN if name not in each.model_fields_set)
            inherited = {name: getattr(self, name) for name in unset}
            self.experiments[index] = each.model_copy(update=inherited)
        return self

    def resolved(self) -> dict[str, Any]:
        """Plain values with the defaults filled in. A site's batch settings are left out."""
        columns = [
            {"name": short_name(column.name), "label": column.label, "options": column.options}
            | ({"python": column.python} if column.python else {})
            for column in self.simulators
        ]
        values = self.model_dump(mode="json", exclude_none=True, exclude={"cluster", *_HANDED_DOWN})
        return values | {"simulators": columns}
