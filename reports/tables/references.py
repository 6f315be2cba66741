"""The columns for values that others have published."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from feynbench.reports.tables.numbers import MISSING
from feynbench.reports.tables.table import Column, printable, text_cells

if TYPE_CHECKING:
    from pandas import DataFrame


def reference_columns(runs: DataFrame, order: list[int]) -> Iterator[Column]:
    if "reference_value" not in runs or runs["reference_value"].isna().all():
        return
    rows = runs.drop_duplicates("row").set_index("row").loc[order]
    stated = rows.reindex(columns=["reference_value", "reference_error", "reference_source"])
    values, sources = [], []
    for value, error, source in stated.astype(object).where(stated.notna(), None).to_numpy():
        values.append(
            MISSING if value is None else f"{value:.12g}" + (f" ± {error:g}" if error else "")
        )
        sources.append(printable(source) if source else MISSING)
    yield Column("Value", text_cells(values), "Published")
    if set(sources) != {MISSING}:
        yield Column("Source", text_cells(sources), "Published", is_text=True)
