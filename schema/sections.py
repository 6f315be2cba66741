"""The kinds of value in a sweep's file, as leniently as they can be read without guessing."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from feynbench.circuits import InputError, unknown_name

MAX_RUNS = 1_000_000


def not_boolean(value: Any) -> Any:
    """Pydantic would take `yes` for 1."""
    return str(value) if isinstance(value, bool) else value


def listed(value: Any) -> Any:
    """One value stands for a list of one."""
    return value if value is None or isinstance(value, list) else [value]


def one_of(kind: str, choices: Collection[str]) -> BeforeValidator:
    """One of `choices`, in any letter case."""

    def check(value: Any) -> str:
        if str(value).lower() not in choices:
            raise InputError(unknown_name(kind, str(value), choices))
        return str(value).lower()

    return BeforeValidator(check)


def respelt(values: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """`values`, with each key that differs from one of `keys` only in case spelt as there.

    >>> respelt({"N": 3, "Other": 4}, ["n"])
    {'n': 3, 'Other': 4}
    """
    spellings = {key.lower(): key for key in keys}
    result: dict[str, Any] = {}
    for written, value in values.items():
        key = written if written in keys else spellings.get(written.lower(), written)
        if key in result:
            raise InputError(f"the key {key!r} appears twice")
        result[key] = value
    return result


Count = Annotated[int, Field(ge=1, le=MAX_RUNS), BeforeValidator(not_boolean)]
Names = Annotated[list[str], Field(min_length=1), BeforeValidator(listed)]


class _UnknownKeyError(InputError):
    def __init__(self, key: str, known: Collection[str]) -> None:
        super().__init__(unknown_name("key", key, known))
        self.key = key


class Section(BaseModel):
    """A mapping whose keys may be written in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _read(cls, entry: Any) -> Any:
        keys = cls.known_keys()
        entry = cls.completed(respelt(entry, keys) if isinstance(entry, dict) else entry)
        if isinstance(entry, dict) and cls.model_config.get("extra") == "forbid":
            for key in entry:
                if key not in keys:
                    raise _UnknownKeyError(str(key), keys)
        return entry

    @classmethod
    def completed(cls, entry: Any) -> Any:
        """`entry` with its short forms written out."""
        return entry


def describe_fault(error: ValidationError) -> tuple[tuple[str | int, ...], str]:
    """The keys and positions that lead to the first fault of a `Section`, and its cause."""
    fault = error.errors()[0]
    path, raised = fault["loc"], fault.get("ctx", {}).get("error")
    key = next((step for step in reversed(path) if isinstance(step, str)), "")
    if isinstance(raised, _UnknownKeyError):
        return (*path, raised.key), str(raised)
    if fault["type"] == "missing":
        return path, f"the key {key!r} is missing"
    if fault["type"] == "value_error":
        return path, f"{key}: {raised}".removeprefix(": ")
    if fault["type"] == "model_type":
        return path, f"{key}: expected keys and values, as in {{key: value}}"
    return path, f"{key}: {fault['msg'][0].lower()}{fault['msg'][1:]}"
