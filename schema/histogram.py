"""The field `histogram` of a score: how many shots have ln(D·p) in each of some fixed bins."""

import math
from collections.abc import Sequence

LOWEST, WIDTH, BINS = -8.0, 0.25, 48
"""Bin i starts at LOWEST + i·WIDTH. Shots outside of all bins are not counted."""


def scaled_histogram(log2_scaled: Sequence[float], counts: Sequence[int]) -> list[int]:
    histogram = [0] * BINS
    for each, count in zip(log2_scaled, counts, strict=True):
        if 0 <= (place := (each * math.log(2) - LOWEST) / WIDTH) < BINS:
            histogram[int(place)] += count
    return histogram
