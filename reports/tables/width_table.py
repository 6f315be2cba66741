"""The widths of each family's circuits, in a table of their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from feynbench.reports.fields import WIDTH_HEADINGS
from feynbench.reports.runs import report_options, split_by_table
from feynbench.reports.tables import notes
from feynbench.reports.tables.numbers import means
from feynbench.reports.tables.row_names import name_rows
from feynbench.reports.tables.summary import SEARCHED_WIDTHS, describe_rows
from feynbench.reports.tables.table import Cell, Column, Table
from feynbench.reports.wording import listing

if TYPE_CHECKING:
    from pandas import DataFrame


def width_tables(frame: DataFrame) -> Iterator[Table]:
    if "widths" in report_options(frame).get("hide", []):
        return
    for name, runs in split_by_table(frame).items():
        table, order = name_rows(f"{name} widths", runs)
        rows = describe_rows(runs).loc[order]
        known = [width for width in WIDTH_HEADINGS if rows[f"{width}_circuits"].any()]
        if not known:
            continue
        columns = [_column(rows, width) for width in known]
        meanings = [" is ".join(WIDTH_HEADINGS[width]) for width in known]
        yield replace(
            table,
            title=f"Widths: {table.title}",
            columns=(*table.columns, *columns),
            caption="Figures are means over a row's circuits." * bool(rows["circuits"].max() > 1),
            notes=(
                f"Of the variable graph, {listing(meanings)}.",
                "A width is exact unless marked as an upper (≤) or a lower (≥) bound.",
                *notes.marks(columns, "a mean over only the estimates"),
            ),
        )


def _column(rows: DataFrame, width: str) -> Column:
    known = rows[f"{width}_circuits"]
    if width in SEARCHED_WIDTHS:  # A mean is exact only if each figure in it is.
        signs = ["≤" * is_bound for is_bound in rows[f"{width}_exact"] < known]
    else:
        signs = ["≥" * is_bound for is_bound in (known > 0) & (width == "treewidth_lower")]
    texts = map(str.__add__, signs, means(list(rows[width])))
    partial = (known > 0) & (known < rows["circuits"])
    return Column(WIDTH_HEADINGS[width][0], tuple(map(Cell, texts, partial)), "Widths")
