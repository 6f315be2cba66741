"""How far each simulator gets along a parameter, as the `reach` of `report:` asks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import nan
from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import FLAGS
from feynbench.reports.runs import report_options, row_parameters, select, with_tasks
from feynbench.reports.tables import notes
from feynbench.reports.tables.numbers import MISSING, aligned, significant
from feynbench.reports.tables.row_names import full_names
from feynbench.reports.tables.summary import describe_rows, summaries_by_label
from feynbench.reports.tables.table import Cell, Column, Table, printable, text_cells
from feynbench.reports.wording import capitalised, listing, parameter_name, phrases, value_text
from feynbench.schema.names import Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Reach:
    """One simulator along one series: rows that differ only in the parameter."""

    series: str
    label: str
    size: float | None
    """The largest value at which it answered every circuit, and none wrongly."""
    total_s: float
    stop: str
    """What happened at the next value, in words. Empty if no larger one was tried."""


def reach_name(entry: Mapping[str, Any]) -> str:
    return str(entry.get("name") or f"reach {entry['x']}")


def reaches(frame: DataFrame) -> Iterator[tuple[Mapping[str, Any], DataFrame, list[Reach]]]:
    """Each entry that has rows, with their runs and how far each simulator got."""
    for entry in report_options(frame).get("reach", []) if len(frame) else []:
        runs, x = select(with_tasks(frame), entry), entry["x"]
        rows = row_parameters(runs).items()
        sizes = {row: each[x] for row, each in rows if type(each.get(x)) in (int, float)}
        if sizes:
            runs = runs[runs["row"].isin(sizes)]
            names = full_names(runs, without=[x])
            summaries = summaries_by_label(runs, describe_rows(runs))
            found = []
            for series in dict.fromkeys(names.values()):
                along = sorted(
                    (row for row in sizes if names[row] == series), key=sizes.__getitem__
                )
                for label, results in summaries.items():
                    tried = results.loc[along].dropna(subset=Status.OK)
                    if len(tried) and label in entry.get("simulators", [label]):
                        found.append(_reach(series, label, x, tried.rename(index=sizes)))
            yield entry, runs, found


def _reach(series: str, label: str, x: str, results: DataFrame) -> Reach:
    """`results` is indexed by size, from the smallest."""
    answered = results[results["partial"].eq(False) & results[Verdict.DISAGREE].eq(0)]
    size = answered.index[-1:].tolist()[0] if len(answered) else None
    beyond = results if size is None else results[results.index > size]
    stop = ""
    if len(beyond):
        causes = [meaning for flag, (_, meaning) in FLAGS.items() if beyond[flag].iloc[0] > 0]
        stop = f"{listing(causes)} at {phrases({x: beyond.index.tolist()[0]})[0]}"
    return Reach(series, label, size, nan if size is None else answered["total_s"].iloc[-1], stop)


def reach_tables(frame: DataFrame) -> Iterator[Table]:
    for entry, runs, found in reaches(frame):
        x, series = entry["x"], tuple(printable(each.series) for each in found)
        sizes = [
            MISSING if each.size is None else "≥" * (not each.stop) + value_text(x, each.size)
            for each in found
        ]
        times = aligned([significant(each.total_s) for each in found])
        stops = [each.stop or "not tried further" for each in found]
        heading = printable(capitalised(parameter_name(x)))
        is_one_series = len(set(series)) == 1
        yield Table(
            reach_name(entry),
            "How far each simulator gets" + f": {series[0]}" * is_one_series,
            (
                Column("Simulator", text_cells([each.label for each in found]), is_text=True),
                Column(heading, text_cells(sizes), "Reach", one_heading=heading),
                Column("Time", tuple(map(Cell, times)), "Reach", one_heading="Time (s)"),
                Column("Beyond", text_cells(stops), "Reach", is_text=True, one_heading="Beyond"),
            ),
            ("",) * len(found) if is_one_series else series,
            tuple(map(printable, [*notes.conditions(runs), *notes.cross_check(runs)])),
            caption="The largest size at which each answered every circuit, and its seconds there.",
            stands_alone=True,
        )
