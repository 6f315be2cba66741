"""What the readers of all toolkits share: the place of a fault."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from feynbench.circuits.errors import InputError, InputWarning

_FAULTS = (ArithmeticError, TypeError, ValueError, NotImplementedError)


@dataclass
class Place:
    """How far a reader has come."""

    source: str
    step: str = ""

    def __str__(self) -> str:
        return f"{self.source}, {self.step}" if self.step else self.source


@contextmanager
def reading(source: str, *toolkit_errors: type[Exception]) -> Iterator[Place]:
    """Give our refusals their place, and make refusals of what a toolkit raises for bad input."""
    place = Place(source)
    faults: tuple[type[Exception], ...] = (*_FAULTS, *toolkit_errors)
    try:
        yield place
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except RecursionError:
        raise InputError(f"{place}: the gates are nested too deeply") from None
    except faults as error:
        raise InputError(f"{place}: it cannot be evaluated: {error}") from error


def warn(message: str) -> None:
    warnings.warn(InputWarning(message), stacklevel=3)
