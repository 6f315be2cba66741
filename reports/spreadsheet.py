"""The tables' numbers as CSV, unrounded and one to a cell."""

from __future__ import annotations

from typing import TYPE_CHECKING

from feynbench.reports.summary import describe_rows, parameter_values, runs_by_label, summarise
from feynbench.reports.table import printable

if TYPE_CHECKING:
    from pandas import DataFrame


def family_csv(runs: DataFrame) -> str:
    """One line per row: parameters, sizes and widths, then `<label> <field>` for each simulator."""
    import pandas

    runs = runs.reset_index(drop=True)
    rows = describe_rows(runs)
    parts = [
        pandas.DataFrame(parameter_values(rows), index=rows.index, dtype=object).map(_as_text),
        rows.drop(columns=["family", "parameters"]),
    ]
    for label, results in runs_by_label(runs, summarise(runs), rows).items():
        parts.append(results.dropna(axis=1, how="all").add_prefix(f"{label} "))
    sheet = pandas.concat(parts, axis=1).rename(columns=_as_text)
    return sheet.to_csv(index=False, lineterminator="\n", float_format="%.15g")


def _as_text(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from evaluating text as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
