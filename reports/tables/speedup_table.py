"""Speed-ups as tables: one for each family, with a column for each speed-up that covers it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from feynbench.reports.runs import split_by_table
from feynbench.reports.tables.notes import accuracy, checked_sentence, not_installed, precisions
from feynbench.reports.tables.numbers import aligned
from feynbench.reports.tables.ratio import Ratio
from feynbench.reports.tables.row_names import name_rows
from feynbench.reports.tables.speedups import Speedup, speedups
from feynbench.reports.tables.table import Cell, Column, Table, printable, text_cells
from feynbench.reports.wording import listing

if TYPE_CHECKING:
    from pandas import DataFrame

_MEASURES = {"total": "total time", "contraction": "contraction time", "memory": "peak memory"}


def speedup_tables(frame: DataFrame) -> Iterator[Table]:
    if not (found := [speedup for speedup in speedups(frame) if not speedup.matches]):
        return
    covered = {row for speedup in found for row in speedup.ratios}
    for name, runs in split_by_table(frame[frame["row"].isin(covered)]).items():
        table, rows = name_rows(f"{name} speedups", runs)
        shown = [speedup for speedup in found if any(row in speedup.ratios for row in rows)]
        columns = [column for speedup in shown for column in _columns(speedup, rows)]
        notes = [
            *map(_definition, shown),
            *precisions(runs),
            *accuracy(runs),
            *not_installed(runs),
            *_legend(columns),
            checked_sentence(runs),
        ]
        yield replace(
            table,
            title=f"Speed-ups: {table.title}",
            columns=(*table.columns, *columns),
            caption="A ratio above 1 favours the simulator named over its column.",
            notes=tuple(map(printable, notes)),
        )


def _columns(speedup: Speedup, rows: list[int]) -> Iterator[Column]:
    ratios = [speedup.ratios.get(row, Ratio()) for row in rows]
    texts = aligned([ratio.text for ratio in ratios])
    cells = tuple(Cell(text, ratio.partial) for text, ratio in zip(texts, ratios, strict=True))
    group = printable(speedup.of)
    yield Column(printable(speedup.name.removeprefix(f"{speedup.of} ")), cells, group)
    if speedup.losses.intersection(rows):
        losses = text_cells(["lost" * (row in speedup.losses) for row in rows])
        yield Column("Flags", losses, group, is_text=True, is_warning=True)


def _definition(speedup: Speedup) -> str:
    rivals = listing(list(speedup.against))
    if len(speedup.against) > 1:
        rivals = f"the best of {rivals} on each circuit"
    ours = _MEASURES["memory" if speedup.measure == "memory" else "total"]
    theirs = _MEASURES[speedup.measure]
    return (
        f"“{speedup.name}” is the mean {theirs} of {rivals}, over the mean {ours} of {speedup.of}."
    )


def _legend(columns: list[Column]) -> Iterator[str]:
    if any("≥" in cell.text for column in columns for cell in column.cells):
        yield "≥ marks a lower bound: a rival timed out or ran out of memory."
    if any(column.has_partial for column in columns):
        yield "A star (*) marks a ratio that leaves out runs which failed or are missing."
    if any(column.is_warning for column in columns):
        yield "Lost: on some circuit only a rival gave an undisputed answer."
