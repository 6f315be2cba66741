"""A complex number whose exponent has no lower limit."""

import cmath
import math
from dataclasses import dataclass
from typing import Any, Self


class ComplexValue(complex):
    """A complex number with more fields. Arithmetic sees the nearest double and gives a complex."""

    def __new__(cls, *fields: Any, **named_fields: Any) -> Self:
        return super().__new__(cls, cls._nearest(*fields, **named_fields))

    @staticmethod
    def _nearest(*fields: Any, **named_fields: Any) -> complex:
        raise NotImplementedError

    def __float__(self) -> float:
        """The value of a real answer, such as a probability or an expectation value."""
        if self.imag:
            raise TypeError(f"{complex(self)} is not real. Take its abs() or its .real.")
        return self.real


@dataclass(frozen=True, eq=False)
class Amplitude(ComplexValue):
    """The number mantissa · 2^exponent. H on 2,200 qubits gives 2^−1100, which no double holds.

    It is a `complex`: the nearest one, which is 0 below 2^−1074. `log2_abs`, `phase`, printing
    and the comparison of two amplitudes use the whole value.

    >>> Amplitude(1, -1100).log2_abs
    -1100.0
    >>> abs(Amplitude(3j, -1)), Amplitude(3j, -1) + 1
    (1.5, (1+1.5j))
    """

    mantissa: complex
    exponent: int = 0

    @staticmethod
    def _nearest(mantissa: complex, exponent: int = 0) -> complex:
        return times_power_of_two(complex(mantissa), exponent)

    def __getnewargs__(self) -> tuple[complex, int]:
        return self.mantissa, self.exponent

    @property
    def log2_abs(self) -> float | None:
        """log2 of the magnitude, or None for zero."""
        return math.log2(abs(self.mantissa)) + self.exponent if self.mantissa else None

    @property
    def phase(self) -> float:
        """The argument in radians, in (−π, π]; 0 for zero."""
        # Adding 0.0 turns a negative zero, whose argument would be −π, into a positive one.
        return cmath.phase(complex(self.mantissa.real + 0.0, self.mantissa.imag + 0.0))

    def __bool__(self) -> bool:
        return bool(self.mantissa)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Amplitude):
            return self._normalised() == other._normalised()
        return complex.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return complex.__hash__(self)

    def __str__(self) -> str:
        return format(self, "")

    def __format__(self, specification: str) -> str:
        """As a complex is formatted, or as `mantissa * 2^exponent` where a double loses digits."""
        mantissa, exponent = self._normalised()
        if exponent < _LOWEST_NORMAL_EXPONENT:
            return f"{mantissa:{specification}} * 2^{exponent}"
        return format(complex(self), specification)

    def _normalised(self) -> tuple[complex, int]:
        mantissa = complex(self.mantissa)
        shift = math.frexp(max(abs(mantissa.real), abs(mantissa.imag)))[1]
        return times_power_of_two(mantissa, -shift), self.exponent + shift if mantissa else 0


_LOWEST_NORMAL_EXPONENT = -1021


def times_power_of_two(value: complex, exponent: int) -> complex:
    """value · 2^exponent, even where 2^exponent alone is no double. Infinite on overflow."""
    try:
        return complex(math.ldexp(value.real, exponent), math.ldexp(value.imag, exponent))
    except OverflowError:
        return complex(math.inf, math.inf)
