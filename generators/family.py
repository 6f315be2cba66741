"""A family of circuits: a typed function, whose signature says what parameters it takes."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter, isfunction, signature
from typing import Any, Literal, get_args, get_origin

from feynbench.circuits import Circuit, InputError, unknown_name

_INTEGER_WITH_EXPONENT = re.compile(r"\d{1,9}(\.\d+)?[eE]\+?\d")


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
        return dict(list(signature(self.build, eval_str=True).parameters.items())[1:])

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
                values[key] = self._converters[key](value)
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


def _converter(annotation: Any) -> Callable[[Any], Any]:
    """A function from a value as YAML or the command line gives it to one of type `annotation`."""
    from pydantic import TypeAdapter, ValidationError

    adapter: TypeAdapter[Any] = TypeAdapter(Any if annotation is Parameter.empty else annotation)
    choices = get_args(annotation) if get_origin(annotation) is Literal else ()
    spellings = {str(choice).lower(): choice for choice in choices}
    refinements = [step for step in getattr(annotation, "__metadata__", ()) if isfunction(step)]

    def convert(given: Any) -> Any:
        value = given
        if isinstance(given, bool) and annotation in (int, float):
            raise InputError(f"expected a number, not {given!r}")
        if isinstance(given, str) and given not in choices:
            value = spellings.get(given.lower(), given)
            if annotation is int and _INTEGER_WITH_EXPONENT.fullmatch(given):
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
