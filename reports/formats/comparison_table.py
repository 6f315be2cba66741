"""A comparison in the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

from feynbench.reports.formats.terminal import show_tables
from feynbench.reports.runs import labels_of, split_by_table
from feynbench.reports.tables.comparison import Comparison
from feynbench.reports.tables.layout import split_labels
from feynbench.reports.tables.numbers import aligned, significant
from feynbench.reports.tables.row_names import name_rows
from feynbench.reports.tables.table import Cell, Column, Table, printable, text_cells

if TYPE_CHECKING:
    from pandas import DataFrame
    from rich.console import Console

_FIELD_NAMES = {"total_s": "time", "contract_s": "contraction", "peak_mb": "memory"}


def print_comparison(comparison: Comparison, console: Console) -> None:
    """Print a table of ratios for each family, then the notes, then each change."""
    show_tables(list(_tables(comparison)), console)
    first, second = comparison.names
    lines = [
        f"Times are in seconds and memory in MB. Ratio is {second} over {first}, so below 1 "
        f"{second} needs less. Range spans the least and the greatest ratio of single runs. "
        "A star (*) marks figures over only the runs that finished, and a dagger (†) those "
        "that include a disputed answer.",
        *comparison.notes,
        *(
            f"Changed {change.what}: {change.label} on {change.circuit}: {change.a} -> {change.b}"
            for change in comparison.changes.itertuples()
        ),
    ]
    for line in lines:
        console.print(printable(line), markup=False, emoji=False, highlight=False, soft_wrap=True)


def _tables(comparison: Comparison) -> Iterator[Table]:
    ratios, runs = comparison.ratios, comparison.runs
    ratios = ratios[ratios[["a", "b"]].notna().any(axis=1)]
    for name, family in split_by_table(runs[runs["row"].isin(ratios["row"])]).items():
        table, rows = name_rows(name, family)
        columns, split = list(table.columns), split_labels(family)
        for label in labels_of(family):
            for field, word in _FIELD_NAMES.items():
                its_ratios = ratios[(ratios["label"] == label) & (ratios["field"] == field)]
                if its_ratios["row"].isin(rows).any() and (field != "contract_s" or label in split):
                    figures = its_ratios.set_index("row").reindex(rows)
                    columns += _columns(figures, printable(f"{label} {word}"), comparison.names)
        yield replace(table, columns=tuple(columns))


def _columns(figures: DataFrame, group: str, names: tuple[str, str]) -> Iterator[Column]:
    suffixes = {"a": "_a", "b": "_b", "ratio": ""}
    for heading, (key, suffix) in zip((*names, "Ratio"), suffixes.items(), strict=True):
        texts = aligned([significant(value) for value in figures[key]])
        marks = (
            figures[mark + suffix].eq(True) & figures[key].notna() for mark in ("partial", "wrong")
        )
        yield Column(heading, tuple(map(Cell, texts, *marks)), group)
    if (figures["low"] < figures["high"]).any():
        ranges = [
            "" if isnan(low) else f"{significant(low)}–{significant(high)}"
            for low, high in zip(figures["low"], figures["high"], strict=True)
        ]
        yield Column("Range", text_cells(ranges), group, is_text=True)
