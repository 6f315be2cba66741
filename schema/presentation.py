"""How reports show a task's answers. It travels with the runs, in `frame.attrs["tasks"]`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """Plain values only, since pandas copies `attrs` and writes them as JSON."""

    title: str | None
    """Follows the family in titles. With None, titles and the names of tables omit the task."""
    time_is_for: str | None = None
    """Completes "Time is in seconds for" in a caption."""
    question_fields: Sequence[str] = ("bits",)
    """Two sweeps ask the same about a circuit where these agree."""
    answer_fields: Sequence[str] = ()
    """What the page shows of a disputed answer, beside its number."""
    value_columns: Mapping[str, str] = field(default_factory=dict)
    """By heading, the fields that a table shows in place of its count of zeros."""
    value_axis: str | None = None
    """If the answers are plotted too, the title of their axis."""
    value_errors: Mapping[str, str] = field(default_factory=dict)
    """For a field among the values, that of its standard error."""
    beside_reference: Mapping[str, str] = field(default_factory=dict)
    """More columns of values, for a table that has published ones."""
    size_heading: str = "Amplitudes"
    """Of the column that counts the numbers of a batch."""
    plots: Sequence[str] = ()
    """The kinds of plot that its tables get by default, beside those of the costs."""


def noise_text(run: Mapping[Any, Any]) -> str:
    """A value that cannot be told from zero, with its error.

    >>> noise_text({"rounding_error": 3.04e-17}), noise_text({"log2_rounding_error": -2000})
    ('0 ± 3e-17', '0 ± 8.7e-603')
    """
    if (error := run.get("rounding_error") or 0) > 0:
        return f"0 ± {error:.2g}"
    log2_error = run.get("log2_rounding_error")
    if log2_error is None or not math.isfinite(log2_error):
        return "0 ± an unknown error"
    exponent, fraction = divmod(log2_error * math.log10(2), 1)
    return f"0 ± {10**fraction:.2g}e{exponent:.0f}"
