"""Which tables a report has, and which columns a family's table of times has."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

from feynbench.reports.fields import FLAGS, field_heading
from feynbench.reports.presentations import table_presentation
from feynbench.reports.runs import numeric, report_options, split_by_table, sweep_of
from feynbench.reports.tables import notes
from feynbench.reports.tables.best_peer_table import best_peer_tables
from feynbench.reports.tables.numbers import MISSING, aligned, means, pairs, significant
from feynbench.reports.tables.reach import reach_tables
from feynbench.reports.tables.references import reference_columns
from feynbench.reports.tables.row_names import name_rows
from feynbench.reports.tables.speedup_table import speedup_tables
from feynbench.reports.tables.summary import describe_rows, marked_cell, summaries_by_label
from feynbench.reports.tables.table import Cell, Column, Table, printable, text_cells
from feynbench.reports.tables.values import value_cells
from feynbench.reports.tables.width_table import width_tables
from feynbench.reports.wording import listing

if TYPE_CHECKING:
    from pandas import DataFrame

# The paper gives FeynmanDD one time: planning is part of the method. So it is for feynrank.
_ONE_TIME = ("feynmandd", "feynrank")


def build_tables(frame: DataFrame) -> list[Table]:
    """A table of times for each family and task in `frame`, in the sweep's order.

    The widths follow, then the speed-ups and the reach that the `report:` section asks for.
    """
    return [
        *(_family_table(*group) for group in split_by_table(frame).items()),
        *width_tables(frame),
        *speedup_tables(frame),
        *best_peer_tables(frame),
        *reach_tables(frame),
    ]


def split_labels(runs: DataFrame) -> set[str]:
    """The simulators whose contraction time is shown beside their total."""
    is_timed = numeric(runs, ["contract_s"])["contract_s"].notna()
    return set(runs["label"][is_timed & ~runs.get("simulator", runs["label"]).isin(_ONE_TIME)])


def _family_table(name: str, runs: DataFrame) -> Table:
    table, order = name_rows(name, runs)
    rows = describe_rows(runs).loc[order]
    options = report_options(runs)
    hidden, presentation = options.get("hide", []), table_presentation(runs)
    split = set() if "contraction" in hidden else split_labels(runs)
    columns = [*table.columns, *_size_columns(rows, hidden, presentation.size_heading)]
    summaries = summaries_by_label(runs, rows)
    for label, results in summaries.items():
        its_columns = _simulator_columns(
            results, label in split, options.get("columns", []), hidden
        )
        columns += (replace(column, group=printable(label)) for column in its_columns)
    published = list(reference_columns(runs, order))
    if values := {
        **presentation.value_columns,
        **(presentation.beside_reference if published else {}),
    }:
        errors, in_full = presentation.value_errors, bool(published)
        columns += [] if "value" in hidden else _value_columns(runs, order, values, errors, in_full)
    elif "zeros" not in hidden and rows["zeros"].any():
        counts = zip(rows["zeros"], rows["answered"], strict=True)
        zeros = [f"{zeros}/{answered}" if answered else MISSING for zeros, answered in counts]
        columns.append(Column("Zero", text_cells(zeros), "Answers"))
    columns += published
    units = "Time is in seconds"
    units += f" for {presentation.time_is_for}" if presentation.time_is_for else ""
    units += ", planning included"
    units += " (a/b is contraction/total)" if split else ""
    units += "." if "memory" in hidden else "; Mem is peak memory in MB."
    said = [*notes.conditions(runs), *_absent(runs, summaries), *_legend(columns)]
    return replace(
        table,
        columns=tuple(columns),
        caption=f"{units} {notes.averaging(runs)}",
        notes=tuple(map(printable, [*said, *notes.cross_check(runs)])),
    )


def _size_columns(rows: DataFrame, hidden: Collection[str], of_batch: str) -> Iterator[Column]:
    sizes = [parameters.get("n") for parameters in rows["parameters"]]
    if "qubits" not in hidden and sizes != list(rows["qubits"]):
        yield Column("Qubits", text_cells(means(list(rows["qubits"]))))
    if "gates" not in hidden:
        yield Column("Gates", text_cells(means(list(rows["gates"]))))
    if rows["batch_size"].notna().any():
        yield Column(of_batch, text_cells(means(list(rows["batch_size"]))))
    if "circuits" not in hidden and rows["circuits"].nunique() > 1:
        yield Column("Circuits", text_cells(list(rows["circuits"])))


def _simulator_columns(
    results: DataFrame, is_split: bool, fields: list[str], hidden: Collection[str]
) -> Iterator[Column]:
    lines = results.to_dict("records")

    def cells(texts: Iterable[str], field: str) -> tuple[Cell, ...]:
        known = results[field].notna()
        return tuple(
            marked_cell(text, line) if is_known else Cell(text)
            for text, is_known, line in zip(texts, known, lines, strict=True)
        )

    totals = list(map(significant, results["total_s"]))
    parts = map(significant, results["contract_s"])
    times = pairs(list(zip(parts, totals, strict=True))) if is_split else aligned(totals)
    yield Column("Time", cells(times, "total_s"))
    if "spread" not in hidden and results["spread"].notna().any():
        spreads = [MISSING if isnan(part) else f"{100 * part:.0f}" for part in results["spread"]]
        yield Column("±%", text_cells(spreads))
    if "memory" not in hidden:
        yield Column("Mem", cells(_figures(results["peak_mb"]), "peak_mb"))
    for field in fields:
        values = results[field].astype(float)
        if values.notna().any():
            texts = _figures(values) if field.endswith(("_s", "_mb")) else _counts(list(values))
            yield Column(printable(field_heading(field)), cells(texts, field))
    flags = [
        " ".join(f"{n:.0f}{flag[0]}" for n, flag in zip(row, FLAGS.values(), strict=True) if n > 0)
        for row in results[list(FLAGS)].to_numpy().tolist()
    ]
    if any(flags):
        yield Column("Flags", text_cells(flags), is_text=True, is_warning=True)


def _value_columns(
    runs: DataFrame,
    order: list[int],
    fields: Mapping[str, str],
    errors: Mapping[str, str],
    in_full: bool,
) -> Iterator[Column]:
    for heading, field in fields.items():
        cells = value_cells(runs, field, errors.get(field), in_full)
        yield Column(heading, tuple(cells.get(row, Cell(MISSING)) for row in order), "Answers")


def _absent(runs: DataFrame, shown: Collection[str]) -> Iterator[str]:
    configured = [simulator.get("label") for simulator in sweep_of(runs).get("simulators", [])]
    if absent := [label for label in configured if label not in shown]:
        yield f"Not run on these circuits: {listing(absent)}."


def _legend(columns: list[Column]) -> Iterator[str]:
    yield from notes.marks(columns)
    flags = (cell.text for column in columns if column.is_warning for cell in column.cells)
    if legend := notes.flag_legend(flags):
        yield f"Flags count runs: {legend}."
    headings = {column.heading for column in columns if column.group}
    if "±%" in headings:
        yield "±% is half the range of a circuit's repeated times, in percent of their median."
    if "Value" in headings:
        yield "Value is the answer, leaving out any that is disputed."
    if any(column.group == "Published" for column in columns):
        yield "Published values are quoted from their source, and were not computed here."
    if "Zero" in headings:
        yield "Zero counts the answers that are zero, on which agreement proves little."


def _figures(values: Iterable[float]) -> list[str]:
    return aligned([significant(value) for value in values])


def _counts(values: list[float]) -> list[str]:
    """Counts and their means as such; a field with small fractions keeps its digits."""
    if any(0 < abs(value) < 1 for value in values):
        return _figures(values)
    is_large = any(value >= 1000 for value in values)
    return means([round(value, 0) for value in values] if is_large else values)
