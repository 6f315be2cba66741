"""Cross-entropy scores of shots, from their exact probabilities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from feynbench.schema.histogram import scaled_histogram

_EULER_GAMMA = 0.5772156649015329
_LOG2_LARGEST = 1000


@dataclass(frozen=True)
class Score:
    """With p a shot's probability and D the number of outcomes. The errors are standard errors.

    On a random circuit both scores are the fidelity: 1 for exact samples, and 0 for noise.
    """

    linear: float
    """The mean of D·p, less 1."""
    linear_error: float
    """NaN for a single shot."""
    log: float
    """The mean of ln(D·p), plus Euler's constant. It is −inf if some shot cannot occur."""
    log_error: float
    shots: int
    log2_probabilities: Sequence[float] = field(default=(), repr=False)
    """For each line or entry, in the given order."""
    rounding_error: float | None = None
    """An estimate of the absolute error of `linear` from rounding."""
    details: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def __str__(self) -> str:
        lines = [
            f"Linear XEB       {_with_error(self.linear, self.linear_error)}",
            f"Logarithmic XEB  {_with_error(self.log, self.log_error)}",
            f"Shots            {self.shots:,}",
        ]
        if impossible := self.details.get("impossible_shots"):
            lines[-1] += f", of which {impossible:,} cannot occur"
        return "\n".join(lines)

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(str(self))


def score_fields(log2_scaled: Sequence[float], counts: Sequence[int]) -> dict[str, Any]:
    """From log2(D·p) and the count of each entry.

    >>> score_fields([0.0, 1.0], [2, 2])["linear"]
    0.5
    """
    mean, linear_error = _mean([scaled_probability(each) for each in log2_scaled], counts)
    log, log_error = _mean([each * math.log(2) for each in log2_scaled], counts)
    entries = zip(log2_scaled, counts, strict=True)
    return {
        "linear": mean - 1,
        "linear_error": linear_error,
        "log": log + _EULER_GAMMA,
        "log_error": log_error,
        "shots": sum(counts),
        "impossible_shots": sum(count for each, count in entries if each == -math.inf),
        "histogram": scaled_histogram(log2_scaled, counts),
    }


def scaled_probability(log2_scaled: float) -> float:
    return 2.0**log2_scaled if log2_scaled < _LOG2_LARGEST else math.inf


def _mean(values: Sequence[float], counts: Sequence[int]) -> tuple[float, float]:
    """With its standard error."""
    shots, entries = sum(counts), list(zip(values, counts, strict=True))
    mean = math.fsum(value * (count / shots) for value, count in entries)
    if shots < 2 or not math.isfinite(mean):
        return mean, math.nan
    spread = math.hypot(*((value - mean) * math.sqrt(count) for value, count in entries))
    return mean, spread / math.sqrt(shots * (shots - 1))


def _with_error(value: float, error: float) -> str:
    if not error > 1e-9 * abs(value) or not abs(value) < 1e6:
        return f"{value:.6g}" + ("" if math.isnan(error) else f" ± {error:.2g}")
    digits = max(3, 1 - math.floor(math.log10(error)))
    return f"{value:.{digits}f} ± {error:.{digits}f}"
