"""The tables' numbers as CSV, unrounded and one to a cell."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING

from feynbench.reports.tables.speedups import speedups
from feynbench.reports.tables.summary import describe_rows, parameter_values, summaries_by_label
from feynbench.reports.tables.table import printable

if TYPE_CHECKING:
    from pandas import DataFrame


def family_csv(runs: DataFrame) -> str:
    """One line per row: parameters, sizes and widths, then `<label> <field>` for each simulator."""
    import pandas

    rows = describe_rows(runs)
    unused = ["batch_size"] if rows["batch_size"].isna().all() else []
    parts = [
        pandas.DataFrame(parameter_values(rows), index=rows.index, dtype=object),
        rows.drop(columns=["family", "parameters", *unused]),
    ]
    for label, results in summaries_by_label(runs, rows).items():
        parts.append(results.dropna(axis=1, how="all").add_prefix(f"{label} "))
    for speedup in speedups(runs):
        ratios = {row: asdict(ratio) for row, ratio in speedup.ratios.items()}
        parts.append(pandas.DataFrame.from_dict(ratios, "index").add_prefix(f"{speedup.name} "))
        if speedup.matches:
            peers = {row: match.best.label for row, match in speedup.matches.items() if match.best}
            parts.append(pandas.Series(peers, dtype=object).to_frame(f"{speedup.name} peer"))
    return _as_csv(pandas.concat(parts, axis=1))


def _as_csv(sheet: DataFrame) -> str:
    texts = sheet.select_dtypes(exclude=["number", "bool"]).columns
    sheet = sheet.apply(lambda column: column.map(_as_text) if column.name in texts else column)
    sheet.columns = sheet.columns.map(_as_text)
    text: str = sheet.to_csv(index=False, lineterminator="\n", float_format="%.15g")
    return text


def _as_text(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from evaluating text as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
