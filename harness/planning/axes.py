"""The rows that some axes of a config span."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from feynbench.circuits import InputError
from feynbench.schema.sections import MAX_RUNS


def combinations(axes: Mapping[str, list[Any]], room: int) -> Iterator[dict[str, Any]]:
    """The last axis varies fastest. InputError if there are more than `room`."""
    for key, values in axes.items():
        if not values:
            raise InputError(f"{key!r} is an empty list")
    if math.prod(map(len, axes.values())) > room:
        raise InputError(f"a sweep may have at most {MAX_RUNS:,} runs")
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))
