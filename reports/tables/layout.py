"""Which columns a family's table has, and what stands in them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

from feynbench.reports.fields import FLAGS, WIDTH_HEADINGS
from feynbench.reports.runs import numeric, report_options, split_by_table
from feynbench.reports.tables.notes import table_notes
from feynbench.reports.tables.numbers import MISSING, aligned, means, significant
from feynbench.reports.tables.row_names import name_rows
from feynbench.reports.tables.speedup_table import speedup_tables
from feynbench.reports.tables.summary import SEARCHED_WIDTHS, describe_rows, summaries_by_label
from feynbench.reports.tables.table import Cell, Column, Table, printable, text_cells

if TYPE_CHECKING:
    from pandas import DataFrame

# The paper gives FeynmanDD one time: planning is part of the method. So it is for feynrank.
_ONE_TIME = ("feynmandd", "feynrank")
_ANSWERS_GROUP, _WIDTHS_GROUP = "Answers", "Widths"


def build_tables(frame: DataFrame) -> list[Table]:
    """One table for each family and task in `frame`, in the sweep's order; then the speed-ups."""
    groups = split_by_table(frame)
    return [*(_family_table(*group) for group in groups.items()), *speedup_tables(frame)]


def split_labels(runs: DataFrame) -> set[str]:
    """The simulators whose contraction time is shown beside their total."""
    is_timed = numeric(runs, ["contract_s"])["contract_s"].notna()
    return set(runs["label"][is_timed & ~runs.get("simulator", runs["label"]).isin(_ONE_TIME)])


def _family_table(name: str, runs: DataFrame) -> Table:
    table, order = name_rows(name, runs)
    rows = describe_rows(runs).loc[order]
    sizes = [parameters.get("n") for parameters in rows["parameters"]]
    columns = [*table.columns, *_size_columns(rows, show_qubits=sizes != list(rows["qubits"]))]
    split = split_labels(runs)
    fields = report_options(runs).get("columns", [])
    for label, results in summaries_by_label(runs, rows).items():
        columns += _simulator_columns(printable(label), results, label in split, fields)
    columns += _answer_columns(rows)
    return replace(table, columns=tuple(columns), notes=table_notes(runs, rows, columns))


def _size_columns(rows: DataFrame, show_qubits: bool) -> Iterator[Column]:
    if show_qubits:
        yield Column("Qubits", text_cells(means(list(rows["qubits"]))))
    yield Column("Gates", text_cells(means(list(rows["gates"]))))
    if rows["circuits"].nunique() > 1:
        yield Column("Circuits", text_cells(list(rows["circuits"])))


def _simulator_columns(
    label: str, results: DataFrame, is_split: bool, fields: list[str]
) -> Iterator[Column]:
    times = _figures(results["total_s"])
    if is_split:
        contractions = _figures(results["contract_s"])
        times = [f"{part}/{total}" for part, total in zip(contractions, times, strict=True)]
    partial = results["partial"].eq(True) & results["ok"].gt(0)
    yield Column("Time", _cells(times, partial), label)
    if results["spread"].notna().any():
        spreads = [MISSING if isnan(part) else f"{100 * part:.0f}" for part in results["spread"]]
        yield Column("±%", text_cells(spreads), label)
    yield Column("Mem", _cells(_figures(results["peak_mb"]), partial), label)
    for field in fields:
        values = results[field].astype(float)
        if values.notna().any():
            texts = _figures(values) if field.endswith(("_s", "_mb")) else _counts(list(values))
            yield Column(printable(field), _cells(texts, values.notna() & partial), label)
    flags = [
        " ".join(f"{n:.0f}{flag[0]}" for n, flag in zip(row, FLAGS.values(), strict=True) if n > 0)
        for row in results[list(FLAGS)].to_numpy().tolist()
    ]
    if any(flags):
        yield Column("Flags", text_cells(flags), label, is_text=True, is_warning=True)


def _answer_columns(rows: DataFrame) -> Iterator[Column]:
    if rows["zeros"].any():
        counts = zip(rows["zeros"], rows["answered"], strict=True)
        zeros = [f"{zeros}/{answered}" if answered else MISSING for zeros, answered in counts]
        yield Column("Zero", text_cells(zeros), _ANSWERS_GROUP)
    for name, (heading, _) in WIDTH_HEADINGS.items():
        known = rows[f"{name}_circuits"]
        if known.any():
            texts = map(str.__add__, _bound_marks(rows, name), means(list(rows[name])))
            partial = (known > 0) & (known < rows["circuits"])
            yield Column(heading, _cells(texts, partial), _WIDTHS_GROUP)


def _bound_marks(rows: DataFrame, width: str) -> list[str]:
    """A mean is exact only if each figure in it is."""
    known = rows[f"{width}_circuits"]
    if width in SEARCHED_WIDTHS:
        return ["≤" * is_bound for is_bound in rows[f"{width}_exact"] < known]
    return ["≥" * is_bound for is_bound in (known > 0) & (width == "treewidth_lower")]


def _figures(values: Iterable[float]) -> list[str]:
    return aligned([significant(value) for value in values])


def _counts(values: list[float]) -> list[str]:
    """Counts and their means as such; a field with small fractions keeps its digits."""
    if any(0 < abs(value) < 1 for value in values):
        return _figures(values)
    is_large = any(value >= 1000 for value in values)
    return means([round(value, 0) for value in values] if is_large else values)


def _cells(texts: Iterable[str], partial: Iterable[bool]) -> tuple[Cell, ...]:
    return tuple(map(Cell, texts, map(bool, partial)))
