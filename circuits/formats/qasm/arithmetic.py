"""The operators of OpenQASM 3 on its classical values. They follow C99, and not Python."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction

from feynbench.circuits.formats.qasm.values import (
    NarrowFloat,
    TypedInteger,
    Value,
    WrappedAngle,
    number_of,
    real_number_of,
    to_angle,
    to_bool,
    to_float,
    wrapped,
)

Division = Callable[[float, float], float]

_MOST_BITS = 1024  # No larger integer can become an angle.
_TOO_LARGE = f"an integer has more than {_MOST_BITS} bits"


def divide_exactly(numerator: float, denominator: float) -> float:
    """Version 3 rounds a quotient of integers, which people seldom mean in an angle."""
    if isinstance(numerator, int) and isinstance(denominator, int) and numerator % denominator:
        raise ValueError(
            f"{numerator}/{denominator} is an integer division in OpenQASM 3. "
            "Write 2.0 for a number 2, or float(n) for an integer n."
        )
    return divide_rounding(numerator, denominator)


def divide_rounding(numerator: float, denominator: float) -> float:
    """In an index or a count, `n/2` is meant as the specification has it: rounded toward zero."""
    if not (isinstance(numerator, int) and isinstance(denominator, int)):
        return numerator / denominator
    quotient = abs(numerator) // abs(denominator)
    return quotient if (numerator < 0) == (denominator < 0) else -quotient


def _remainder(dividend: float, divisor: float) -> float:
    """a = (a/b)·b + a % b, so a remainder of integers has the sign of the dividend."""
    if isinstance(dividend, int) and isinstance(divisor, int):
        return dividend - divide_rounding(dividend, divisor) * divisor
    rest = dividend % divisor
    if rest and (dividend < 0) != (divisor < 0):
        raise ValueError(f"the specification gives the remainder of {dividend}/{divisor} no sign")
    return rest


def _power(base: float, exponent: float) -> float:
    if not (isinstance(base, int) and isinstance(exponent, int) and exponent >= 0):
        return math.pow(base, exponent)
    if (abs(base).bit_length() - 1) * exponent > _MOST_BITS:
        raise ValueError(_TOO_LARGE)
    return int(base**exponent)


_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "%": _remainder, "**": _power},
}
_COMPARISONS: dict[str, Callable[[float | Fraction, float | Fraction], bool]] = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}
_BITWISE: dict[str, Callable[[int, int], int]] = {"&": operator.and_, "|": operator.or_}


def binary(sign: str, divide: Division, left: Value, right: Value) -> Value:
    """`left sign right`

    >>> binary("%", divide_exactly, -7, 3), binary("**", divide_exactly, 7, 21)
    (-1, 558545864083284007)
    """
    if apply := divide if sign == "/" else _ARITHMETIC.get(sign):
        if isinstance(left, WrappedAngle) or isinstance(right, WrappedAngle):
            return _with_an_angle(sign, apply, left, right)
        return _typed(apply(number_of(left), number_of(right)), left, right)
    if sign in _COMPARISONS:
        return _compared(sign, left, right)
    if sign in ("<<", ">>"):
        return _shifted(sign, left, _integer(right, sign))
    if sign in ("&&", "||"):
        return (all if sign == "&&" else any)((to_bool(left), to_bool(right)))
    return _typed(_BITWISE[sign](_integer(left, sign), _integer(right, sign)), left, right)


def unary(sign: str, value: Value) -> Value:
    """`sign value`, for the signs - ! ~."""
    match sign, value:
        case "!", _:
            return not to_bool(value)
        case "-", WrappedAngle(turns, width):
            return wrapped(-turns, width)
        case "-", NarrowFloat(number, width):
            return NarrowFloat(-number, width)
        case "-", _:
            return -number_of(value)
    bits, width = _bits(value, sign)
    return _from_bits(~bits, width, value)


def popcount(value: Value) -> Value:
    if (number := _integer(value, "popcount")) < 0:
        raise ValueError(f"'popcount' takes an unsigned integer, not {number}")
    return number.bit_count()


def rotated(name: str, value: Value, distance: Value) -> Value:
    """`rotl(value, distance)` or `rotr(value, distance)`"""
    bits, width = _bits(value, name)
    leftward = _integer(distance, name) * (1 if name == "rotl" else -1) % width
    return _from_bits(bits << leftward | bits >> (width - leftward), width, value)


def _typed(result: float, left: Value, right: Value) -> Value:
    """`result` in the wider of the operands' types. An operand of no stated width is the widest."""
    if isinstance(result, int):
        if result.bit_length() > _MOST_BITS:
            raise ValueError(_TOO_LARGE)
        if isinstance(left, TypedInteger) and isinstance(right, TypedInteger):
            wider = max(left, right, key=lambda each: (each.width or math.inf, not each.is_signed))
            return TypedInteger(result, wider.width, wider.is_signed)
        return result
    if isinstance(left, float) or isinstance(right, float):
        return result
    widths = [each.width for each in (left, right) if isinstance(each, NarrowFloat)]
    return to_float(result, max(widths, default=None))


def _with_an_angle(sign: str, apply: Division, left: Value, right: Value) -> Value:
    """Angles wrap around as unsigned integers do."""
    if sign == "*" and not isinstance(left, WrappedAngle):
        left, right = right, left
    if isinstance(left, WrappedAngle) and isinstance(right, WrappedAngle):
        width = max(left.width, right.width) if left.width and right.width else None
        if sign in ("+", "-"):
            return wrapped(left.turns + (right.turns if sign == "+" else -right.turns), width)
        if sign == "/":
            if not right.turns:
                raise ValueError("division by zero")
            return left.turns // right.turns
    elif isinstance(left, WrappedAngle) and isinstance(count := number_of(right), int):
        if sign == "*":
            return wrapped(left.turns * count, left.width)
        if sign == "/" and count > 0:
            share = left.turns / count
            lost = share % Fraction(1, 2**left.width) if left.width else 0
            return WrappedAngle(share - lost, left.width)
    # The specification has no other operation. Within a turn it is moot whether one would wrap.
    result = apply(number_of(left), number_of(right))
    if not 0 <= result < math.tau:
        raise ValueError(
            f"'{sign}' takes an 'angle' out of [0, 2π), and the specification does not say "
            "whether this wraps around. Write float(a) for an angle a."
        )
    return result


def _compared(sign: str, left: Value, right: Value) -> bool:
    for angle in (left, right):
        if isinstance(angle, WrappedAngle):
            first, second = (
                each if isinstance(each, WrappedAngle) else to_angle(each, angle.width)
                for each in (left, right)
            )
            return _COMPARISONS[sign](first.turns, second.turns)
    return _COMPARISONS[sign](real_number_of(left), real_number_of(right))


def _shifted(sign: str, value: Value, distance: int) -> Value:
    """A `uint[n]` or an `angle[n]` loses the bits that pass its end."""
    if distance < 0:
        raise ValueError(f"'{sign}' cannot shift by {distance}")
    match value:
        case WrappedAngle() | TypedInteger(width=int(), is_signed=False):
            bits, width = _bits(value, sign)
            moved = bits << min(distance, width) if sign == "<<" else bits >> distance
            return _from_bits(moved, width, value)
    number = _integer(value, sign)
    moved = number << min(distance, _MOST_BITS + 1) if sign == "<<" else number >> distance
    return _typed(moved, value, value)


def _integer(value: Value, operation: str) -> int:
    if not isinstance(number := number_of(value), int):
        raise ValueError(f"{operation!r} takes integers, not {number}")
    return number


def _bits(value: Value, operation: str) -> tuple[int, int]:
    """The pattern of bits, and its width."""
    match value:
        case TypedInteger(number, int(width), is_signed=False):
            return number, width
        case WrappedAngle(turns, int(width)):
            return int(turns * 2**width), width
    raise ValueError(f"{operation!r} needs a 'uint[n]' or an 'angle[n]' here")


def _from_bits(bits: int, width: int, like: Value) -> Value:
    if isinstance(like, WrappedAngle):
        return wrapped(Fraction(bits, 2**width), width)
    return TypedInteger(bits % 2**width, width, is_signed=False)
