"""What the readers of all toolkits share: the record of measurements, and the place of a fault."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from feynbench.circuits.errors import InputError, InputWarning
from feynbench.circuits.formats.builder import Builder

_FAULTS = (ArithmeticError, TypeError, ValueError, NotImplementedError)


class MeasuringBuilder(Builder):
    """Also keeps where each measurement writes its result."""

    def __init__(self, num_qubits: int) -> None:
        super().__init__(num_qubits)
        self.measurements: list[tuple[int, int]] = []
        """(qubit, classical bit), in the order in which they run."""

    def forbid_resets(self) -> None:
        """For gates that need not start from |0…0⟩."""
        self._touched.update(range(self._num_qubits))

    def measure_into(self, qubit: int, bit: int) -> None:
        self.measure([qubit])
        self.measurements.append((qubit, bit))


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
