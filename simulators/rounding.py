"""What an answer says of its rounding error, and the warning when too few digits are left.

Errors are handled as their log2, since amplitudes can lie far below the range of a double.
"""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from feynbench.schema.names import Precision

PRECISIONS = tuple(precision.value for precision in Precision)
"""From the lowest to the highest."""
ERROR_MARGIN = 10
"""The true error is within this many times `rounding_error`."""
LOG2_DOUBLE_ROUNDING = -52.0
LOG2_NEGLIGIBLE = -90.0
"""A zero with an error below this is exact: no precision that we have could show more."""

_LEAST_POSITIVE = math.ulp(0.0)
_LOG2_TEN = math.log2(10)
_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_caller_will_warn = ContextVar("caller_will_warn", default=False)


class RoundingWarning(RuntimeWarning):
    """Rounding has left an answer too few digits. The message names the way out."""


def rounding_details(log2_error: float, imprecise: bool = False) -> dict[str, float]:
    """The details with which an answer states its error.

    >>> rounding_details(-3.0)
    {'rounding_error': 0.125, 'log2_rounding_error': -3.0, 'imprecise': False}
    """
    if log2_error == -math.inf:
        return {"rounding_error": 0.0, "imprecise": imprecise}
    return {
        "rounding_error": max(2.0 ** min(log2_error, 1000), _LEAST_POSITIVE),
        "log2_rounding_error": log2_error,
        "imprecise": imprecise,
    }


def stated_error(details: Mapping[str, Any]) -> float | None:
    error = details.get("rounding_error")
    return float(error) if isinstance(error, int | float) else None


def log2_rounding_error(details: Mapping[str, Any]) -> float | None:
    """−∞ if the error is stated as zero, and None if it is not stated."""
    error, log2_error = details.get("rounding_error"), details.get("log2_rounding_error")
    if isinstance(log2_error, int | float) and math.isfinite(log2_error):
        return log2_error
    if isinstance(error, int | float) and error >= 0:
        return math.log2(error) if error else -math.inf
    return None


def log2_plus(a: float, b: float) -> float:
    """log2(2^a + 2^b)."""
    smaller, larger = (a, b) if a < b else (b, a)
    return larger if smaller == -math.inf else larger + math.log2(1 + 2.0 ** (smaller - larger))


def log2_allowed_error(precision: str) -> float:
    """The relative error that leaves six digits, or three where single precision was asked for."""
    return -(3 if precision == "single" else 6) * _LOG2_TEN


def next_precision(precision: str) -> str | None:
    higher = PRECISIONS[PRECISIONS.index(precision) + 1 :]
    return higher[0] if higher else None


def is_within_noise(log2_size: float | None, log2_error: float) -> bool:
    """Whether a number of this size cannot be told from zero."""
    return log2_size is None or log2_size <= log2_error + math.log2(ERROR_MARGIN)


def error_text(log2_error: float) -> str:
    """Two digits of an error of any size.

    >>> error_text(math.log2(3.04e-17)), error_text(-2000)
    ('3e-17', '8.7e-603')
    """
    if log2_error > -1000:
        return f"{2.0**log2_error:.2g}"
    exponent, fraction = divmod(log2_error / _LOG2_TEN, 1)
    return f"{10**fraction:.2g}e{exponent:.0f}"


def noise_text(details: Mapping[str, Any], log2_size: float | None) -> str | None:
    """Such as "0 ± 3e-17" for an imprecise number that cannot be told from zero, and else None."""
    log2_error = log2_rounding_error(details) if details.get("imprecise") else None
    if log2_error is None or log2_error == -math.inf or not is_within_noise(log2_size, log2_error):
        return None
    return f"0 ± {error_text(log2_error)}"


def warning_text(details: Mapping[str, Any], log2_size: float | None, is_one_number: bool) -> str:
    """What is wrong with an imprecise answer, and what to do about it."""
    log2_error, precision = log2_rounding_error(details), details.get("precision", "double")
    if log2_error is None or log2_error == -math.inf or not is_one_number:
        fault = "rounding has left too few correct digits in the amplitudes of this answer"
    elif noise := noise_text(details, log2_size):
        fault = f"the answer cannot be told from zero: it is {noise}"
    else:
        assert log2_size is not None
        fault = (
            f"rounding has left about {int((log2_size - log2_error) / _LOG2_TEN)} correct "
            f"digit(s): the answer is off by about {error_text(log2_error)}"
        )
    if details.get("too_wide_a_range"):
        return f"{fault}. Some are over 2^1000 times smaller than others: ask for those apart."
    if details.get("underflow"):
        return f"{fault}. The simulator underflowed: choose one that does not, such as feynrank."
    if precision not in PRECISIONS or (higher := next_precision(precision)) is None:
        return (
            f"{fault}. There is no higher precision than {precision}. "
            "The simulator feynmandd sums exactly, if the gates are Clifford+T."
        )
    return (
        f"{fault}. Raise the limits (--time, --memory) to allow a second try, or ask for a higher "
        f"precision: --option precision={higher}, or precision='{higher}' in Python."
    )


@contextmanager
def caller_will_warn() -> Iterator[None]:
    """Keep the functions that `warns_if_imprecise` wraps quiet."""
    token = _caller_will_warn.set(True)
    try:
        yield
    finally:
        _caller_will_warn.reset(token)


def warns_if_imprecise(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """Give a RoundingWarning for an imprecise answer. Of nested calls, only the outermost does."""

    @wraps(function)
    def call(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Answer:
        if _caller_will_warn.get():
            return function(*arguments, **named)
        token = _caller_will_warn.set(True)  # `caller_will_warn` would slow the smallest circuits.
        try:
            answer: Any = function(*arguments, **named)
        finally:
            _caller_will_warn.reset(token)
        if answer.details.get("imprecise"):
            size = getattr(answer, "log2_abs", None)
            text = warning_text(answer.details, size, hasattr(answer, "log2_abs"))
            warnings.warn(text, RoundingWarning, stacklevel=2)
        return answer  # type: ignore[no-any-return]

    return call
