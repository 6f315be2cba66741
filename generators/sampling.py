"""Random choices from `getrandbits` and `random` alone.

Python may change how `randrange`, `choice` and `sample` use the stream, and a seed has to give
the same circuit in every version.
"""

from itertools import pairwise
from math import sqrt
from random import Random


def below(rng: Random, bound: int) -> int:
    """A uniform integer in [0, bound)."""
    while (value := rng.getrandbits(bound.bit_length())) >= bound:
        pass
    return value


def subset(rng: Random, bound: int, size: int) -> list[int]:
    """A uniform subset of [0, bound) with `size` elements, in rising order."""
    chosen: set[int] = set()
    while len(chosen) < size:
        chosen.add(below(rng, bound))
    return sorted(chosen)


def between(rng: Random, low: float, high: float) -> float:
    """A uniform number in [low, high)."""
    return low + (high - low) * rng.random()


def permutation(rng: Random, size: int) -> list[int]:
    """The numbers in [0, size), in a uniformly random order."""
    order = list(range(size))
    for place in range(size - 1, 0, -1):
        other = below(rng, place + 1)
        order[place], order[other] = order[other], order[place]
    return order


def complex_direction(rng: Random, size: int) -> list[float]:
    """A uniform unit vector of `size` complex entries, as re, im pairs.

    Its squared moduli are the gaps between uniform points of [0, 1], and its phases are those of
    uniform points of a disc. This needs no logarithm or sine, whose last bit varies by machine.
    """
    points = [0.0, *sorted(rng.random() for _ in range(size - 1)), 1.0]
    vector = []
    for left, right in pairwise(points):
        x = y = 0.0
        while not 0 < x * x + y * y <= 1:
            x, y = between(rng, -1, 1), between(rng, -1, 1)
        scale = sqrt((right - left) / (x * x + y * y))
        vector += [x * scale, y * scale]
    return vector
