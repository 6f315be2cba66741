"""Conditions on classical bits, in a form that can control gates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest
from operator import and_, or_

from feynbench.circuits.errors import InputError

_MOST_CASES = 1024

Case = Mapping[int, int]
"""Some bits, each with the value that it must have."""


@dataclass(frozen=True)
class Condition:
    """It holds if one of its cases does, and no two of them can hold at once.

    >>> (Condition.of_bit(0) | Condition.of_bit(1)).cases
    ({0: 1}, {0: 0, 1: 1})
    """

    cases: tuple[Case, ...]

    def __post_init__(self) -> None:
        if len(self.cases) > _MOST_CASES:
            raise InputError(f"this condition has over {_MOST_CASES:,} cases. Simplify it.")

    @classmethod
    def of_bit(cls, bit: int) -> "Condition":
        return cls(({bit: 1},))

    def __and__(self, other: "Condition") -> "Condition":
        return Condition(
            tuple(
                {**a, **b}
                for a in self.cases
                for b in other.cases
                if all(a.get(bit, value) == value for bit, value in b.items())
            )
        )

    def __invert__(self) -> "Condition":
        return all_of(map(_unless, self.cases))

    def __or__(self, other: "Condition") -> "Condition":
        return Condition(self.cases + (~self & other).cases)

    def __xor__(self, other: "Condition") -> "Condition":
        return Condition((self & ~other).cases + (~self & other).cases)


TRUE, FALSE = Condition(({},)), Condition(())

Digits = Sequence[Condition]
"""A whole number that is not negative: for each binary digit, from the lowest, when it is 1."""


def _unless(case: Case) -> Condition:
    """One case for each bit that could be the first to differ."""
    items = list(case.items())
    return Condition(
        tuple({**dict(items[:place]), bit: 1 - value} for place, (bit, value) in enumerate(items))
    )


def all_of(conditions: Iterable[Condition]) -> Condition:
    return reduce(and_, conditions, TRUE)


def any_of(conditions: Iterable[Condition]) -> Condition:
    """For digits, that the number is not 0."""
    return reduce(or_, conditions, FALSE)


def digits_of(number: int) -> Digits:
    if number < 0:
        raise InputError(f"a condition cannot compare bits with the negative number {number}")
    return [TRUE if number >> place & 1 else FALSE for place in range(number.bit_length())]


def _equal(a: Digits, b: Digits) -> Condition:
    return all_of(~(x ^ y) for x, y in zip_longest(a, b, fillvalue=FALSE))


def _less(a: Digits, b: Digits) -> Condition:
    less = FALSE
    for x, y in zip_longest(a, b, fillvalue=FALSE):
        less = Condition((~x & y).cases + (~(x ^ y) & less).cases)
    return less


def operated(operator: str, a: Digits, b: Digits) -> Digits:
    """`a operator b`, for a comparison or a logical or bitwise operator, spelt as in C.

    >>> operated("==", [Condition.of_bit(0), Condition.of_bit(1)], digits_of(2))
    [Condition(cases=({0: 0, 1: 1},))]
    """
    pairs = zip_longest(a, b, fillvalue=FALSE)
    match operator:
        case "==" | "!=":
            return [_equal(a, b) if operator == "==" else ~_equal(a, b)]
        case "<" | ">":
            return [_less(a, b) if operator == "<" else _less(b, a)]
        case "<=" | ">=":
            return [~_less(b, a) if operator == "<=" else ~_less(a, b)]
        case "&&":
            return [any_of(a) & any_of(b)]
        case "||":
            return [any_of(a) | any_of(b)]
        case "&":
            return [x & y for x, y in pairs]
        case "|":
            return [x | y for x, y in pairs]
        case "^":
            return [x ^ y for x, y in pairs]
    raise InputError(f"{operator!r} is not read in a condition on measured bits")
