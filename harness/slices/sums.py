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

from feynbench.harness.slices.slice_tasks import summand_of
from feynbench.simulators import Batch
from feynbench.simulators.rounding import PRECISIONS

_Numbers = NDArray[np.complex128]


@dataclass(frozen=True)
class PartialSum:
    """The sum of the parts in `span`: number i is (values[i] + remainders[i]) · 2^exponent."""

    span: range
    values: _Numbers = field(repr=False)
    exponent: int = 0
    error_bound: float = 0.0
    work_s: float = 0.0
    """The time that its parts took, added up."""
    details: Mapping[str, Any] = field(default_factory=dict)
    remainders: _Numbers | None = field(default=None, repr=False)
    """Only in double-double."""
    log2_errors: NDArray[np.float64] | None = field(default=None, repr=False)
    """The rounding error of each string of a list, or one for a pattern. None if it is unknown."""
    shared_error: float = 0.0
    """As in a Summand."""

    @classmethod
    def of_part(cls, part: int, batch: Batch, offset: int, size: int, work_s: float) -> Self:
        """`batch` at `offset` among `size` zeros, with its largest number scaled to about 1."""

        def placed(numbers: Any, filler: Any) -> NDArray[Any]:
            array = np.full(size, filler)
            array[offset : offset + len(numbers)] = np.asarray(numbers)
            return array

        values = placed(batch.values, 0j)
        shift = math.frexp(np.abs(values.view(float)).max())[1]
        span, exponent = range(part, part + 1), batch.exponent + shift
        plain = cls(
            span, _scaled(values, -shift), exponent, batch.error_bound, work_s, batch.details
        )
        if (summand := summand_of(batch)) is None:
            return plain
        remainders, errors = summand.remainders, batch.log2_errors
        return replace(
            plain,
            remainders=None if remainders is None else _scaled(placed(remainders, 0j), -shift),
            log2_errors=placed(errors, -np.inf) if errors else np.array([summand.log2_error]),
            shared_error=summand.shared_error,
        )

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.values).all())

    def plus(self, right: Self) -> Self:
        """The sum of this span and the next. Their errors are independent, so the squares add."""
        both = (self, right)
        # The exponent of a zero means nothing, and must not push the other sum out of range.
        exponent = max((each.exponent for each in both if each.values.any()), default=0)
        a, b = (_scaled(each.values, each.exponent - exponent) for each in both)
        values, remainders, log2_errors = a + b, None, None
        if small := [
            _scaled(each.remainders, each.exponent - exponent)
            for each in both
            if each.remainders is not None
        ]:
            values, remainders = _two_sum(values, _two_sum(a, b)[1] + sum(small))
        if self.log2_errors is not None and right.log2_errors is not None:
            log2_errors = np.logaddexp2(2 * self.log2_errors, 2 * right.log2_errors) / 2
        precisions = [each.details.get("precision") for each in both]
        lowest = [{"precision": name} for name in PRECISIONS if name in precisions]
        marks = {"imprecise": True} if right.details.get("imprecise") else {}
        return replace(
            self,
            span=range(self.span.start, right.span.stop),
            values=values,
            exponent=exponent,
            error_bound=self.error_bound + right.error_bound,
            work_s=self.work_s + right.work_s,
            details={**self.details, **next(iter(lowest), {}), **marks},
            remainders=remainders,
            log2_errors=log2_errors,
            shared_error=max(self.shared_error, right.shared_error),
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


def _two_sum(a: _Numbers, b: _Numbers) -> tuple[_Numbers, _Numbers]:
    """a + b rounded, and exactly what the rounding took (Knuth)."""
    total = a + b
    share_of_b = total - a
    return total, (a - (total - share_of_b)) + (b - share_of_b)


def _scaled(values: _Numbers, exponent: int) -> _Numbers:
    with np.errstate(under="ignore"):
        parts: NDArray[np.float64] = np.ldexp(values.view(float), max(-4096, min(exponent, 4096)))
    return parts.view(np.complex128)
