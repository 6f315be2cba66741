"""The keys of a sweep, their types and their defaults."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from feynbench.harness.units import parse_duration, parse_memory

MAX_RUNS = 1_000_000


def _not_boolean(value: Any) -> Any:
    return str(value) if isinstance(value, bool) else value


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Count = Annotated[int, Field(ge=1, le=MAX_RUNS), BeforeValidator(_not_boolean)]
Names = Annotated[list[str], Field(min_length=1), BeforeValidator(_listed)]


class Limits(BaseModel):
    """For each run, and the same for every simulator."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    time_s: Annotated[float, BeforeValidator(parse_duration)] = Field(600.0, alias="time")
    memory_bytes: Annotated[int, BeforeValidator(parse_memory)] = Field(8 * 10**9, alias="memory")


class Column(BaseModel):
    """A simulator under its heading. Every other key is one of the simulator's options."""

    model_config = ConfigDict(frozen=True, extra="allow")

    name: str
    label: str = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _label_defaults_to_name(cls, entry: Any) -> Any:
        if isinstance(entry, str):
            entry = {"name": entry}
        if isinstance(entry, dict) and "name" in entry:
            return {"label": entry["name"], **entry, "name": str(entry["name"]).lower()}
        return entry

    @property
    def options(self) -> dict[str, Any]:
        return self.model_extra or {}


class Experiment(BaseModel):
    """A family or some files. Every other key is a parameter of the family, and a list an axis."""

    model_config = ConfigDict(frozen=True, extra="allow")

    family: Annotated[str, BeforeValidator(lambda name: str(name).lower())] = "files"
    files: Names | None = None
    bits: str = "zeros"
    instances: Count | None = None
    simulators: Names | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.family == "files") == (self.files is None):
            raise ValueError("an experiment needs either 'family' or 'files'")
        return self

    @property
    def axes(self) -> dict[str, list[Any]]:
        parameters = (self.model_extra or {}).items()
        return {key: value if isinstance(value, list) else [value] for key, value in parameters}


class SweepConfig(BaseModel):
    """The whole file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str = Field(min_length=1)
    limits: Limits = Limits.model_validate({})
    instances: Count = 1
    repeats: Count = 1
    threads: Count = 1
    seed: Annotated[int, Field(ge=0), BeforeValidator(_not_boolean)] = 0
    simulators: Annotated[list[Column], Field(min_length=1), BeforeValidator(_listed)]
    experiments: list[Experiment] = Field(min_length=1)
    report: Any = None

    def resolved(self) -> dict[str, Any]:
        """Plain values, with the defaults filled in."""
        columns = [
            {"name": column.name, "label": column.label, "options": column.options}
            for column in self.simulators
        ]
        return self.model_dump(mode="json", exclude_none=True) | {"simulators": columns}
