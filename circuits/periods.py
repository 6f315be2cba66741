"""Large angles. A rotation has the period 4π: a turn by 2π changes its sign."""

from math import atan2, cos, fsum, isfinite, sin

LARGE_ANGLE = 1e4
"""Below this, rounding moves an angle by less than `_NEGLIGIBLE`."""
_NEGLIGIBLE = 1e-12


def reduced(angle: float) -> float:
    """A small angle that equals `angle` modulo 4π. One that is not large stays as it is.

    Sine and cosine reduce by the true π. A remainder by the rounded one would lose digits.

    >>> reduced(1001.0), round(reduced(100_000.0), 6)
    (1001.0, -3.177349)
    """
    if abs(angle) < LARGE_ANGLE or not isfinite(angle):
        return angle
    return 2 * atan2(sin(angle / 2), cos(angle / 2))


def angle_sum(first: float, second: float) -> float:
    """`first + second` modulo 4π, also where plain addition would drop digits or overflow."""
    total = first + second
    if abs(total) < LARGE_ANGLE:
        return total
    if isfinite(total) and abs(fsum((first, second, -total))) < _NEGLIGIBLE:
        return total
    return reduced(first) + reduced(second)
