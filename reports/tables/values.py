"""The answers that a table shows: for each circuit one answer, the most trustworthy."""

from __future__ import annotations

from math import floor, hypot, isnan, log10
from statistics import fmean
from typing import TYPE_CHECKING

from feynbench.reports.runs import (
    CIRCUIT,
    in_single_precision,
    is_approximate,
    is_true,
    is_undisputed,
    numeric,
)
from feynbench.reports.tables.table import Cell
from feynbench.schema.names import Verdict
from feynbench.schema.presentation import noise_text

if TYPE_CHECKING:
    from pandas import DataFrame

_SAME_VALUE = 1e-4
"""Unresolved answers that are this close, as single precision leaves them, still give a value."""


def value_cells(
    runs: DataFrame, field: str = "re", error: str | None = None, in_full: bool = False
) -> dict[int, Cell]:
    """By `row`, the mean of `field` over the best answer of each circuit that has one.

    `error` is the field of its standard error. `in_full` gives all digits that rounding has left.
    """
    circuits = runs.drop_duplicates(CIRCUIT)["row"].value_counts().to_dict()
    cells = {}
    for _, answers in _best_answers(runs, field, error).groupby("row"):
        row, is_noise = answers["row"].tolist()[0], bool(answers["only_noise"].all())
        cells[row] = Cell(
            noise_text(answers.max().to_dict())
            if is_noise
            else _text(answers, field, error, in_full),
            partial=len(answers) < circuits[row],
            imprecise=bool(answers["imprecise"].any()),
            approximate=bool(answers["approximate"].any()),
            unchecked=bool(answers["unchecked"].any()) and not is_noise,
        )
    return cells


def _text(answers: DataFrame, field: str, error: str | None, in_full: bool) -> str:
    mean = fmean(answers[field])
    if error:
        spread = hypot(*answers[error]) / len(answers)
        return f"{mean:.3f}" + ("" if isnan(spread) else f" ± {spread:.3f}")
    if not (in_full and mean):
        return f"{round(mean, 6) + 0:.6f}"
    rounding = answers["rounding_error"].max()
    usual = 6 if answers["is_single"].any() else 12
    digits = floor(log10(abs(mean) / rounding)) if rounding > 0 else usual
    return f"{mean:#.{min(max(digits, 2), 12)}g}"


def _best_answers(runs: DataFrame, field: str, error: str | None) -> DataFrame:
    """A line for each circuit. Where answers differ or have no error bound, none is the value."""
    numbers = numeric(
        runs,
        [field, *filter(None, [error]), "error_bound", "rounding_error", "log2_rounding_error"],
    )
    answers = numbers.join(runs[CIRCUIT]).assign(
        unchecked=runs["verdict"] != Verdict.AGREE,
        approximate=is_approximate(runs),
        only_noise=is_true(runs, "only_noise"),
        imprecise=is_true(runs, "imprecise"),
        is_single=in_single_precision(runs),
    )
    is_unresolved = (runs["verdict"] == Verdict.UNRESOLVED) & ~answers["only_noise"]
    rivals = answers[field].where(is_unresolved).groupby([runs[key] for key in CIRCUIT])
    is_open = is_unresolved & (rivals.transform("max") - rivals.transform("min") > _SAME_VALUE)
    is_unbounded = answers["approximate"] & ~(answers["error_bound"] > 0)
    answers = answers[is_undisputed(runs) & answers[field].notna() & ~is_open & ~is_unbounded]
    flaws = ["unchecked", "approximate", "only_noise", "imprecise", "is_single", "error_bound"]
    return answers.sort_values(flaws, kind="stable").drop_duplicates(CIRCUIT)
