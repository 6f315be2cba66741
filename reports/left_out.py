"""What the `report:` section asks for and the records cannot give.

A simulator may record any field that it likes, so only the records can tell a mistyped one.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from feynbench.circuits import unknown_name
from feynbench.reports.runs import numeric, report_options, row_parameters, select, with_tasks
from feynbench.reports.tables.reach import reach_name
from feynbench.reports.tables.speedups import speedups

if TYPE_CHECKING:
    from pandas import DataFrame


def left_out_requests(frame: DataFrame) -> Iterator[str]:
    """A sentence for each column, speed-up and reach that is left out."""
    if frame.empty:
        return
    options = report_options(frame)
    for field in options.get("columns", []):
        if numeric(frame, [field])[field].isna().all():
            numbers = frame.select_dtypes("number").dropna(axis=1, how="all").columns
            yield f"A column is left out: {unknown_name('numeric field', field, sorted(numbers))}"
    for speedup in speedups(frame):
        if not speedup.ratios:
            yield f"The speed-up {speedup.name!r} is left out: no row has runs on both sides."
    for entry in options.get("reach", []):
        rows = row_parameters(select(with_tasks(frame), entry)).values()
        known = {name for each in rows for name in each if type(each[name]) in (int, float)}
        if entry["x"] not in known:
            cause = "no run passes its 'family', 'where' and 'simulators'."
            cause = unknown_name("numeric parameter", entry["x"], sorted(known)) if rows else cause
            yield f"The reach {reach_name(entry)!r} is left out: {cause}"
