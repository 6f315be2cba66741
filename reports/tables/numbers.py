"""Numbers as text, lined up on their decimal points."""

from collections.abc import Sequence
from math import isfinite, isnan

MISSING = "-"
# Unicode's blanks as wide as a digit and as a full stop. Each format has its own spelling of them.
DIGIT_SPACE = "\u2007"
POINT_SPACE = "\u2008"


def significant(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, without an exponent.

    >>> [significant(seconds) for seconds in (0.00005, 0.09996, 1234.5)]
    ['0.0000500', '0.100', '1234']
    """
    if not isfinite(value):
        return MISSING
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:.{max(digits - 1 - exponent, 0)}f}"


def means(values: Sequence[float]) -> list[str]:
    """Means of counts: one decimal each, unless all are whole.

    >>> means([115, 145]), means([162, 319.84])
    (['115', '145'], ['162.0', '319.8'])
    """
    decimals = 0 if all(isnan(value) or value % 1 == 0 for value in values) else 1
    return [MISSING if isnan(value) else f"{value:.{decimals}f}" for value in values]


def aligned(numbers: Sequence[str]) -> list[str]:
    """Pad `numbers` to one length, with their decimal points in one place."""
    parts = [number.partition(".") for number in numbers]
    before = max(len(whole) for whole, _, _ in parts)
    after = max(len(fraction) for _, _, fraction in parts)
    return [
        whole.rjust(before, DIGIT_SPACE)
        + (point or (POINT_SPACE if after else ""))
        + fraction.ljust(after, DIGIT_SPACE)
        for whole, point, fraction in parts
    ]


def pairs(numbers: Sequence[tuple[str, str]]) -> list[str]:
    """Each pair as "a/b", padded on the right so that the strokes stand in one place.

    >>> [respace(text, "_", ",") for text in pairs([("7.89", "116"), ("0.5", "2.35"), ("-", "-")])]
    ['7.89/116,', '0.5/2.35', '-___,']
    """
    digits = max(len(second.replace(".", "")) for _, second in numbers)
    has_point = any("." in second for _, second in numbers)
    return [
        (MISSING if second == MISSING else f"{first}/{second}")
        + DIGIT_SPACE * (digits - len(second.strip(MISSING).replace(".", "")))
        + POINT_SPACE * (has_point and "." not in second)
        for first, second in numbers
    ]


def respace(text: str, digit_space: str, point_space: str) -> str:
    return text.replace(DIGIT_SPACE, digit_space).replace(POINT_SPACE, point_space)
