"""What a simulator returned, checked and turned into the answer of a record."""

import cmath
import math
import random
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from feynbench.schema.record import LOG2_LEAST_DOUBLE, Answer
from feynbench.simulators import Batch, PackedValues, Result
from feynbench.simulators.rounding import (
    LOG2_DOUBLE_ROUNDING,
    log2_plus,
    log2_rounding_error,
    rounding_details,
)

MOST_VALUES_RECORDED = 1024


def number_answer(result: Result) -> Answer:
    """An amplitude, a probability or an expectation value."""
    number = result.amplitude
    _check_finite(number.mantissa)
    value, details, log2_abs = complex(number), dict(result.details), number.log2_abs
    log2_error = log2_rounding_error(details)
    if log2_error is not None and log2_abs is not None and log2_abs < LOG2_LEAST_DOUBLE:
        # Only `log2_abs` holds such a size, and its integer part takes some of the digits.
        of_storing = log2_abs + math.log2(-log2_abs) + LOG2_DOUBLE_ROUNDING
        imprecise = bool(details.get("imprecise"))
        details |= rounding_details(log2_plus(log2_error, of_storing), imprecise)
    return replace(
        costs_answer(result.plan_s, result.contract_s, result.error_bound, details),
        re=float(value.real),
        im=float(value.imag),
        log2_abs=_plain(log2_abs),
        phase=number.phase,
    )


def batch_answer(batch: Batch, size: int, keeps_values: bool) -> Answer:
    """`size` amplitudes: all of them with `keeps_values`, and else a bounded number."""
    if len(batch.values) != size:
        raise ArithmeticError(f"{len(batch.values)} amplitudes came back, not {size}")
    parts = _parts(batch.values if keeps_values else folded(batch.values))
    real, imaginary = (array("d", parts[first::2].tobytes()) for first in (0, 1))
    _check_finite(complex(sum(real), sum(imaginary)))
    return replace(
        costs_answer(batch.plan_s, batch.contract_s, batch.error_bound, batch.details),
        batch_size=size,
        batch_exponent=int(batch.exponent),
        batch_re=real if keeps_values else list(real),
        batch_im=imaginary if keeps_values else list(imaginary),
        batch_log2_errors=batch.log2_errors if keeps_values else None,
    )


def _parts(values: Sequence[complex]) -> "memoryview[float]":
    """The real and imaginary parts in turn. A large batch comes packed, and is not unpacked."""
    if isinstance(values, PackedValues):
        return values.parts
    if hasattr(values, "astype"):
        packed = values.astype(complex).tobytes()
    else:
        packed = array("d", (part for z in map(complex, values) for part in (z.real, z.imag)))
    return memoryview(packed).cast("B").cast("d")


def folded(values: Sequence[complex], size: int = MOST_VALUES_RECORDED) -> Sequence[complex]:
    """At most `size` numbers, of the same scale as `values`, in which any wrong value shows.

    The values are cut into rows of `size`. Each row gets a fixed pseudo-random phase, and the rows
    are added.
    """
    if len(values) <= size:
        return values
    starts, rng = range(0, len(values), size), random.Random(0)
    sums = [0j] * size
    for start in starts:
        weight = cmath.rect(len(starts) ** -0.5, math.tau * rng.random())
        row = zip_longest(sums, map(complex, values[start : start + size]), fillvalue=0j)
        sums = [total + weight * value for total, value in row]
    return sums


def costs_answer(
    plan_s: Any, contract_s: Any, error_bound: Any, details: Mapping[str, Any]
) -> Answer:
    """The part of an answer that every task has."""
    if not 0 <= error_bound < math.inf:
        raise ArithmeticError(f"the error bound is {error_bound}")
    return Answer(
        plan_s=None if plan_s is None else _plain(float(plan_s)),
        contract_s=None if contract_s is None else _plain(float(contract_s)),
        error_bound=float(error_bound),
        details={str(name): _plain(value) for name, value in details.items()},
    )


def _check_finite(value: complex) -> None:
    if not cmath.isfinite(value):
        raise ArithmeticError(f"the answer is {value}, not a finite number")


def _plain(value: Any) -> Any:
    """`value` as JSON can hold it. Peers return NumPy's types, and log2(0) for a cost."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)
