"""Random choices from `getrandbits` alone.

Python may change how `randrange`, `choice` and `sample` use the stream, and a seed has to give
the same circuit in every version.
"""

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
