"""An answer as the cross-check sees it: one number or a batch, at any scale."""

import cmath
import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from feynbench.harness.checks.accuracy import is_approximate, is_noise
from feynbench.schema.names import Precision
from feynbench.simulators.rounding import ERROR_MARGIN, log2_rounding_error

_DIGITS = 9
"""Far finer than the tolerance. Repeats that differ only by rounding are then compared once."""


class Claim(NamedTuple):
    """A number in polar form, `log2_abs` None for zero, and who gave it."""

    label: str
    log2_abs: float | None
    phase: float
    error_bound: float = 0.0
    exact: bool = False
    """From integer arithmetic, so that it is zero if and only if the true value is."""
    is_single: bool = False
    """Computed in single precision."""
    batch: tuple[complex, ...] = ()
    """The numbers of a batch, divided by 2^log2_abs, which is the size of the largest."""
    approximate: bool = False
    log2_rounding: float | None = None
    """log2 of the most that rounding has moved it, if its simulator gives an estimate."""
    is_noise: bool = False
    """Rounding has left nothing by which to tell it from zero."""

    @classmethod
    def of(
        cls, label: str, record: Mapping[str, Any], rounded: bool = True, against_norm: bool = False
    ) -> Self:
        """The answer in the record of a run that ended well."""
        bound = record.get("error_bound") or 0.0
        size, phase, batch = record.get("log2_abs"), record.get("phase") or 0.0, []
        growth = 1.0
        if reals := record.get("batch_re"):
            values = list(map(complex, reals, record["batch_im"]))
            # Each number of a folded batch is a sum of `rows` amplitudes, divided by √rows.
            growth = math.sqrt(math.ceil(record["batch_size"] / len(values)))
            if largest := max(map(abs, values)):
                size = math.log2(largest) + record["batch_exponent"]
                batch = [value / largest for value in values]
        if rounded and size is not None:
            size, phase = round(size, _DIGITS), round(phase, _DIGITS)
        exact = record.get("exact") is True and not bound
        is_single = record.get("precision") == Precision.SINGLE
        if (rounding := log2_rounding_error(record)) is not None:
            rounding += math.log2(ERROR_MARGIN * growth)
        return cls(
            label,
            size,
            phase,
            bound * growth,
            exact,
            is_single,
            tuple(batch),
            approximate=is_approximate(record),
            log2_rounding=rounding,
            is_noise=is_noise(record, -math.inf if size is None else size, against_norm),
        )

    @property
    def log2_size(self) -> float:
        """`log2_abs`, with −∞ for zero."""
        return -math.inf if self.log2_abs is None else self.log2_abs

    @property
    def log2_error(self) -> float:
        """log2 of all the error that it admits, from approximation and from rounding."""
        rounding = -math.inf if self.log2_rounding is None else self.log2_rounding
        return log2_sum(log2(self.error_bound), rounding)

    @property
    def votes(self) -> bool:
        return not (self.approximate or self.is_noise)


def log2_distance(first: Claim, second: Claim) -> float:
    """log2 |a − b|, for batches at the place where they differ most.

    >>> log2_distance(Claim("a", -2000, 0), Claim("b", -2000, math.pi))
    -1999.0
    """
    larger = max(first.log2_size, second.log2_size)
    if first.log2_abs is None or second.log2_abs is None:
        return larger
    # Everything is divided by the larger magnitude, so that nothing underflows.
    a, b = (cmath.rect(2 ** (each.log2_size - larger), each.phase) for each in (first, second))
    pairs = zip(first.batch or (1,), second.batch or (1,), strict=True)
    return larger + log2(max(abs(a * x - b * y) for x, y in pairs))


def log2(value: float) -> float:
    """log2, with −∞ for zero."""
    return math.log2(value) if value else -math.inf


def log2_sum(*log2_terms: float) -> float:
    """log2 Σ 2^term.

    >>> log2_sum(-3000, -3000, -math.inf)
    -2999.0
    """
    largest = max(log2_terms)
    if math.isinf(largest):
        return largest
    return largest + math.log2(sum(2 ** (term - largest) for term in log2_terms))
