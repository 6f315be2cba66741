"""How the functions and commands show an answer that rounding has left too few digits."""

from feynbench.schema.record import Answer
from feynbench.simulators.rounding import (
    error_text,
    is_within_noise,
    log2_allowed_error,
    log2_rounding_error,
    noise_text,
    warning_text,
)


def imprecision_text(answer: Answer) -> str:
    """The warning for an imprecise answer."""
    details = {**answer.details, **answer.accuracy()}
    return warning_text(details, answer.log2_abs, is_one_number=answer.re is not None)


def marked_number(answer: Answer, text: str) -> str:
    """`text`, which is the answer's one number, with its error if it is imprecise."""
    accuracy = answer.accuracy()
    log2_error = log2_rounding_error(accuracy)
    if not answer.imprecise or log2_error is None:
        return text
    return noise_text(accuracy, answer.log2_abs) or f"{text} ± {error_text(log2_error)}"


def marked_entry(answer: Answer, index: int, log2_size: float | None, text: str) -> str:
    """The same for one amplitude of a batch. It may lack digits although the largest has them."""
    log2_error = log2_rounding_error(answer.accuracy())
    if answer.batch_log2_errors is not None:
        log2_error = answer.batch_log2_errors[index]
    may_have_underflowed = any(map(answer.details.get, ("underflow", "too_wide_a_range")))
    if log2_error is None or (log2_size is None and not may_have_underflowed):
        return text
    if log2_size is None or is_within_noise(log2_size, log2_error):
        return f"0 ± {error_text(log2_error)}"
    has_digits = log2_error <= log2_size + log2_allowed_error(answer.precision or "double")
    return text if has_digits else f"{text} ± {error_text(log2_error)}"
