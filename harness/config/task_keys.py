"""The keys that the tasks declare, as sections for the config's models to inherit."""

from types import GenericAlias
from typing import TYPE_CHECKING, Annotated, Any, get_args, get_origin

from pydantic import BeforeValidator, Field, create_model

from feynbench.harness.tasks.kind import Key
from feynbench.harness.tasks.registry import task_keys
from feynbench.schema.sections import MAX_RUNS, Section, listed, not_boolean


def _checked(plain: Any, most: int) -> Any:
    if plain is int:
        return Annotated[int, Field(ge=1, le=most), BeforeValidator(not_boolean)]
    if get_origin(plain) is list:
        items = GenericAlias(list, _checked(get_args(plain)[0], most))
        return Annotated[items, Field(min_length=1), BeforeValidator(listed)]
    return plain


def _field(key: Key, default: Any) -> tuple[Any, Any]:
    checked = _checked(key.type, key.most or MAX_RUNS)
    if key.read:
        checked = Annotated[checked, BeforeValidator(key.read)]
    return checked | None if default is None else checked, default


def _section(name: str, defaults: dict[Key, Any]) -> type[Section]:
    fields: dict[str, Any] = {key.name: _field(key, value) for key, value in defaults.items()}
    return create_model(name, __base__=Section, **fields)


if TYPE_CHECKING:

    class SweepTaskKeys(Section): ...

    class ExperimentTaskKeys(Section): ...

    class YieldingTaskKeys(Section): ...

else:
    SweepTaskKeys = _section(
        "SweepTaskKeys", {key: key.default for key in task_keys() if key.for_whole_sweep}
    )
    # In an experiment, None shows that a key is not set there.
    ExperimentTaskKeys = _section(
        "ExperimentTaskKeys",
        {
            key: key.default if key.is_handed_down else None
            for key in task_keys()
            if not key.yields_to_family
        },
    )
    YieldingTaskKeys = _section(
        "YieldingTaskKeys", {key: None for key in task_keys() if key.yields_to_family}
    )
