"""Adding up parts, so that the result does not depend on the order in which they arrive.

Floating-point addition is not associative, so the parts are the leaves of one fixed binary tree.
Two sums are added as soon as both are there and they are siblings: parts 4 and 5 give the span
4–6, which waits for 6–8. Only a few sums wait at any time, however many parts there are.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from feynbench.simulators import Batch

_PRECISIONS = ("single", "double", "double-double")


@dataclass(frozen=True)
class PartialSum:
    """The sum of the parts in `span`: number i is values[i] · 2^exponent."""

    span: range
    values: NDArray[np.complex128] = field(repr=False)
    exponent: int = 0
    error_bound: float = 0.0
    work_s: float = 0.0
    """The time that its parts took, added up."""
    details: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of_part(cls, part: int, batch: Batch, offset: int, size: int, work_s: float) -> Self:
        """`batch` at `offset` among `size` zeros, with its largest number scaled to about 1."""
        values = np.zeros(size, complex)
        values[offset : offset + len(batch.values)] = np.asarray(batch.values)
        shift = math.frexp(np.abs(values.view(float)).max())[1]
        span, exponent = range(part, part + 1), batch.exponent + shift
        return cls(
            span, _scaled(values, -shift), exponent, batch.error_bound, work_s, batch.details
        )

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.values).all())

    def plus(self, right: Self) -> Self:
        """The sum of this span and the next."""
        # The exponent of a zero means nothing, and must not push the other sum out of range.
        exponent = max((each.exponent for each in (self, right) if each.values.any()), default=0)
        a, b = (_scaled(each.values, each.exponent - exponent) for each in (self, right))
        precisions = [each.details.get("precision") for each in (self, right)]
        lowest = [{"precision": name} for name in _PRECISIONS if name in precisions]
        return replace(
            self,
            span=range(self.span.start, right.span.stop),
            values=a + b,
            exponent=exponent,
            error_bound=self.error_bound + right.error_bound,
            work_s=self.work_s + right.work_s,
            details={**self.details, **next(iter(lowest), {})},
        )


class SumTree:
    """The finished parts of `parts`, which is a power of two."""

    def __init__(self, parts: int) -> None:
        self.parts = parts
        self.sums: dict[range, PartialSum] = {}

    def add(self, new: PartialSum) -> PartialSum:
        """Take in `new`, and return the sum that it has become a part of."""
        while (sibling := self.sums.pop(_sibling(new.span), None)) is not None:
            new = new.plus(sibling) if new.span.start < sibling.span.start else sibling.plus(new)
        self.sums[new.span] = new
        return new

    @property
    def done(self) -> int:
        return sum(map(len, self.sums))

    @property
    def total(self) -> PartialSum | None:
        return self.sums.get(range(self.parts))

    def missing(self) -> Iterator[int]:
        """The parts that are not done at the time of the call."""
        spans = sorted(self.sums, key=lambda span: span.start)
        starts = [0, *(span.stop for span in spans)]
        stops = [*(span.start for span in spans), self.parts]
        return (part for gap in map(range, starts, stops) for part in gap)


def _sibling(span: range) -> range:
    start = span.start ^ len(span)
    return range(start, start + len(span))


def _scaled(values: NDArray[np.complex128], exponent: int) -> NDArray[np.complex128]:
    with np.errstate(under="ignore"):
        parts: NDArray[np.float64] = np.ldexp(values.view(float), max(-4096, min(exponent, 4096)))
    return parts.view(np.complex128)
