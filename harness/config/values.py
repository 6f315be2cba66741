"""The kinds of value in a sweep's file, as leniently as they can be read without guessing."""

from collections.abc import Collection, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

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


class Section(BaseModel):
    """A mapping whose keys may be written in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _read(cls, entry: Any) -> Any:
        return cls.completed(respelt(entry, cls.known_keys()) if isinstance(entry, dict) else entry)

    @classmethod
    def completed(cls, entry: Any) -> Any:
        """`entry` with its short forms written out."""
        return entry
