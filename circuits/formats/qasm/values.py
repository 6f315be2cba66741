"""The classical values of OpenQASM 3, and the conversions between their types.

A `bool`, and an `int` or a `float` of no stated width, is Python's own. A complex number is NaN:
it can be passed to a defined gate, as Qiskit's exporter does, and is an error only where it is
used. A fault is a `ValueError`, to which the caller adds the place.
"""

import struct
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite, isnan, tau

_TURN = Fraction(tau)
_NARROW_FLOATS = {16: "<e", 32: "<f"}


@dataclass(frozen=True)
class TypedInteger:
    """An `int[width]`, or a `uint` with or without a width."""

    number: int
    width: int | None
    is_signed: bool

    def __post_init__(self) -> None:
        magnitude = ~self.number if self.number < 0 else self.number
        is_too_wide = self.width and magnitude.bit_length() + self.is_signed > self.width
        if is_too_wide or (self.number < 0 and not self.is_signed):
            name = "int" if self.is_signed else "uint"
            size = f"[{self.width}]" if self.width else ""
            raise ValueError(f"{self.number} does not fit in the type '{name}{size}'")


@dataclass(frozen=True)
class NarrowFloat:
    """A `float[16]` or `float[32]`."""

    number: float
    width: int


@dataclass(frozen=True)
class WrappedAngle:
    """An `angle`: a share of a turn in [0, 1). With a width, it is a multiple of 2^−width."""

    turns: Fraction
    width: int | None

    @property
    def number(self) -> float:
        return float(self.turns * _TURN)


Value = float | TypedInteger | NarrowFloat | WrappedAngle


def number_of(value: Value) -> float:
    """`value` without its type. An integer stays one, and an angle is in radians."""
    return value if isinstance(value, int | float) else value.number


def real_number_of(value: Value) -> float:
    if isinstance(number := number_of(value), float) and isnan(number):
        raise ValueError("the value is not a real number")
    return number


def to_bool(value: Value) -> bool:
    return bool(real_number_of(value))


def to_integer(value: Value, width: int | None, is_signed: bool) -> Value:
    """A fraction is cut off. What does not fit is refused, as its value is up to each machine."""
    if isinstance(value, WrappedAngle):
        raise ValueError("an 'angle' cannot be cast to an integer")
    number = int(real_number_of(value))
    if width and isinstance(value, TypedInteger) and value.width == width:
        number %= 2**width  # Between int[n] and uint[n] the bits stay.
        if is_signed and number >> (width - 1):
            number -= 2**width
    return number if is_signed and not width else TypedInteger(number, width, is_signed)


def to_float(value: Value, width: int | None) -> Value:
    number = float(number_of(value))
    if width is None or width >= 64:
        return number
    if (code := _NARROW_FLOATS.get(width)) is None:
        raise ValueError(f"there is no 'float[{width}]'. Choose a width of 16, 32 or 64.")
    try:
        return NarrowFloat(struct.unpack(code, struct.pack(code, number))[0], width)
    except OverflowError:
        raise ValueError(f"{number} does not fit in the type 'float[{width}]'") from None


def to_angle(value: Value, width: int | None) -> WrappedAngle:
    if isinstance(value, WrappedAngle):
        return wrapped(value.turns, width)
    if not isfinite(radians := number_of(value)):
        raise ValueError("an 'angle' must be a finite real number")
    return wrapped(Fraction(radians) / _TURN, width)


def wrapped(turns: Fraction, width: int | None) -> WrappedAngle:
    """The nearest angle of this width, modulo a turn. A tie goes to the even neighbour.

    >>> wrapped(Fraction(-3, 10), 2).turns
    Fraction(3, 4)
    """
    if width:
        turns = Fraction(round(turns * 2**width), 2**width)
    return WrappedAngle(turns % 1, width)
