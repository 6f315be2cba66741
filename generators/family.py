"""A family of circuits: a typed function, whose signature says what parameters it takes."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter, isfunction, signature
from typing import Any, Literal, get_args, get_origin

from feynbench.circuits import Circuit, InputError, unknown_name

_INTEGER_WITH_EXPONENT = re.compile(r"\d{1,9}(\.\d+)?[eE]\+?\d")
_BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_BY_NAME = (Parameter.KEYWORD_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_NUMBERS = (int, float, int | None)
EXAMPLE = "'def ring(rng: random.Random, *, n: int) -> Circuit'"


@dataclass(frozen=True)
class Family:
    """`build(rng, **parameters)` makes a circuit; `check(**parameters)` refuses bad ones cheaply.

    A parameter typed `Annotated[T, function]` passes through `function`, which gives its
    canonical form or raises `InputError`.
    """

    build: Callable[..., Circuit]
    check: Callable[..., None] | None = None

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters of `build` after the random generator."""
        try:
            declared = list(signature(self.build, eval_str=True).parameters.values())
        except Exception as error:  # Annotations are expressions, and may raise anything.
            raise InputError(f"cannot read the function's parameters: {error}") from None
        if not declared or declared[0].kind not in _BY_POSITION:
            raise InputError(f"the first parameter must be the random generator, as in {EXAMPLE}")
        for parameter in declared[1:]:
            if parameter.kind not in _BY_NAME:
                raise InputError(f"the parameter '{parameter}' must have a name, as in {EXAMPLE}")
            if parameter.name == "seed":
                raise InputError("no parameter may be called 'seed': the generator comes seeded")
        return {parameter.name: parameter for parameter in declared[1:]}

    @cached_property
    def _converters(self) -> dict[str, Callable[[Any], Any]]:
        return {key: _converter(value.annotation) for key, value in self.parameters.items()}

    def resolve(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """`given`, converted to the declared types and completed with the defaults."""
        for key in given:
            if key not in self.parameters:
                raise InputError(unknown_name("parameter", str(key), self.parameters))
        values = {}
        for key, parameter in self.parameters.items():
            value = given.get(key, parameter.default)
            if value is Parameter.empty:
                keys = ", ".join(self.parameters)
                raise InputError(f"missing parameter {key!r}. The parameters are: {keys}.")
            try:
                # `limit: int = None` is common, though its default is not of its type.
                is_unset = value is None and parameter.default is None
                values[key] = None if is_unset else self._converters[key](value)
            except InputError as error:
                raise InputError(f"parameter {key!r}: {error}") from None
        if self.check:
            self.check(**values)
        return values


def check_at_least(minimum: int, **parameters: int) -> None:
    """Refuse the first of `parameters` that is below `minimum`."""
    for key, value in parameters.items():
        if value < minimum:
            raise InputError(f"parameter {key!r}: must be at least {minimum}, not {value}")


def _as_written(given: Any) -> Any:
    """The value of an untyped parameter: text that spells a number or a truth value is that."""
    if not isinstance(given, str):
        return given
    if _INTEGER_WITH_EXPONENT.fullmatch(given) and float(given).is_integer():
        return int(float(given))
    for number_type in (int, float):
        with suppress(ValueError):
            if any(map(str.isdigit, given)):
                return number_type(given)
    return {"true": True, "false": False}.get(given.lower(), given)


def _converter(annotation: Any) -> Callable[[Any], Any]:
    """A function from a value as YAML or the command line gives it to one of type `annotation`."""
    from pydantic import PydanticUserError, TypeAdapter, ValidationError

    if annotation in (Parameter.empty, Any):
        return _as_written
    try:
        adapter: TypeAdapter[Any] = TypeAdapter(annotation)
    except PydanticUserError:
        raise InputError(f"a sweep cannot give a value of the type {annotation}") from None
    choices = get_args(annotation) if get_origin(annotation) is Literal else ()
    spellings = {str(choice).lower(): choice for choice in choices}
    refinements = [step for step in getattr(annotation, "__metadata__", ()) if isfunction(step)]

    def convert(given: Any) -> Any:
        value = given
        if isinstance(given, bool) and annotation in _NUMBERS:
            raise InputError(f"expected a number, not {given!r}")
        if isinstance(given, str) and given not in choices:
            value = spellings.get(given.lower(), given)
            if annotation in (int, int | None) and _INTEGER_WITH_EXPONENT.fullmatch(given):
                value = float(given)
        try:
            value = adapter.validate_python(value)
        except ValidationError as error:
            expectation = error.errors()[0]["msg"].removeprefix("Input ").partition(", unable")[0]
            raise InputError(f"{expectation}, not {given!r}") from None
        for refine in refinements:
            value = refine(value)
        return value

    return convert
