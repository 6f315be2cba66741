"""Which columns a family's table has, and what stands in them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from feynbench.reports.notes import FLAGS, WIDTH_HEADINGS, table_notes
from feynbench.reports.numbers import MISSING, aligned, means, significant
from feynbench.reports.summary import describe_rows, parameter_values, runs_by_label, summarise
from feynbench.reports.table import Cell, Column, Table, printable, text_cells

if TYPE_CHECKING:
    from pandas import DataFrame

_TITLES = {
    "linear_network": "Linear-network circuits",
    "grcs": "Google random circuits (GRCS)",
    "lrw_iqp": "IQP circuits of bounded linear rank-width",
    "files": "Circuits from files",
}
# For a family with sub-headers: the parameter that they show, and the names of its values.
_SECTIONS = {"grcs": ("gate", {"cz": "CZ", "iswap": "iSWAP"})}
_AMPLITUDES_GROUP, _WIDTHS_GROUP = "Amplitudes", "Widths"


def build_tables(frame: DataFrame) -> list[Table]:
    """One table for each family in `frame`, in the order of the sweep."""
    if frame.empty:
        return []
    frame = frame.reset_index(drop=True)
    summary = summarise(frame)
    return [
        _family_table(str(family), frame[frame["family"] == family], summary, rows)
        for family, rows in describe_rows(frame).groupby("family", sort=False)
    ]


def _family_table(family: str, runs: DataFrame, summary: DataFrame, rows: DataFrame) -> Table:
    section_parameter, section_names = _SECTIONS.get(family, ("", {}))
    values = [parameters.get(section_parameter, "") for parameters in rows["parameters"]]
    order = sorted(range(len(rows)), key=lambda row: values.index(values[row]))
    sections = tuple(printable(section_names.get(values[row], values[row])) for row in order)
    rows = rows.iloc[order]

    parameters = parameter_values(rows)
    parameters.pop(section_parameter, None)
    shared = {name: row[0] for name, row in parameters.items() if row.count(row[0]) == len(row)}
    if len(shared) == len(parameters):
        shared = {}  # Something must be left to name the rows.
    columns = [
        *(_parameter_column(name, row) for name, row in parameters.items() if name not in shared),
        *_size_columns(rows, show_qubits=parameters.get("n") != list(rows["qubits"])),
    ]
    for label, results in runs_by_label(runs, summary, rows).items():
        columns += _simulator_columns(printable(label), results)
    columns += _answer_columns(rows)
    title = [_TITLES.get(family, family), *(f"{name} = {value}" for name, value in shared.items())]
    notes = table_notes(runs, rows, columns)
    return Table(family, printable(", ".join(title)), tuple(columns), sections, notes)


def _parameter_column(name: str, values: list[Any]) -> Column:
    cells = text_cells([MISSING if value is None else value for value in values])
    return Column(printable(name), cells, is_text=any(isinstance(value, str) for value in values))


def _size_columns(rows: DataFrame, show_qubits: bool) -> Iterator[Column]:
    if show_qubits:
        yield Column("Qubits", text_cells(means(list(rows["qubits"]))))
    yield Column("Gates", text_cells(means(list(rows["gates"]))))
    if rows["circuits"].nunique() > 1:
        yield Column("Circuits", text_cells(list(rows["circuits"])))


def _simulator_columns(label: str, results: DataFrame) -> Iterator[Column]:
    times = aligned([significant(seconds) for seconds in results["total_s"]])
    if results["contract_s"].notna().any():
        contractions = aligned([significant(seconds) for seconds in results["contract_s"]])
        times = [f"{part}/{total}" for part, total in zip(contractions, times, strict=True)]
    partial = list(results["partial"].eq(True) & results["ok"].gt(0))
    yield Column("Time", _cells(times, partial), label)
    memory = aligned([significant(megabytes) for megabytes in results["peak_mb"]])
    yield Column("Mem", _cells(memory, partial), label)
    flags = [
        " ".join(f"{row[name]:.0f}{letter}" for name, (letter, _) in FLAGS.items() if row[name] > 0)
        for row in results.to_dict("records")
    ]
    if any(flags):
        yield Column("Flags", text_cells(flags), label, is_text=True, is_warning=True)


def _answer_columns(rows: DataFrame) -> Iterator[Column]:
    if rows["zeros"].any():
        counts = zip(rows["zeros"], rows["answered"], strict=True)
        zeros = [f"{zeros}/{answered}" if answered else MISSING for zeros, answered in counts]
        yield Column("Zero", text_cells(zeros), _AMPLITUDES_GROUP)
    for name, (heading, _) in WIDTH_HEADINGS.items():
        known = rows[f"{name}_circuits"]
        if known.any():
            partial = (known > 0) & (known < rows["circuits"])
            yield Column(heading, _cells(means(list(rows[name])), partial), _WIDTHS_GROUP)


def _cells(texts: Iterable[str], partial: Iterable[bool]) -> tuple[Cell, ...]:
    return tuple(map(Cell, texts, map(bool, partial)))
