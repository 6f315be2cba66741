"""A complex number whose exponent has no lower limit."""

import cmath
import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Amplitude:
    """The number mantissa · 2^exponent. H on 2,200 qubits gives 2^−1100, which no double holds.

    >>> Amplitude(1, -1100).log2_abs
    -1100.0
    >>> complex(Amplitude(3j, -1))
    1.5j
    """

    mantissa: complex
    exponent: int = 0

    def __complex__(self) -> complex:
        """The nearest double, which is 0 below 2^−1074."""
        real, imag = self.mantissa.real, self.mantissa.imag
        return complex(math.ldexp(real, self.exponent), math.ldexp(imag, self.exponent))

    @property
    def log2_abs(self) -> float | None:
        """log2 of the magnitude, or None for zero."""
        return math.log2(abs(self.mantissa)) + self.exponent if self.mantissa else None

    @property
    def phase(self) -> float:
        """The argument in radians, in (−π, π]; 0 for zero."""
        # Adding 0.0 turns a negative zero, whose argument would be −π, into a positive one.
        return cmath.phase(complex(self.mantissa.real + 0.0, self.mantissa.imag + 0.0))
