"""The part of a table that says what its rows are: title, sub-headers and parameter columns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import FAMILY_TITLES
from feynbench.reports.runs import DEFAULT_TASK
from feynbench.reports.tables.numbers import MISSING
from feynbench.reports.tables.summary import parameter_values
from feynbench.reports.tables.table import Column, Table, printable, text_cells

if TYPE_CHECKING:
    from pandas import DataFrame

# For a family with sub-headers: the parameter that they show, and the names of its values.
_SECTIONS = {"grcs": ("gate", {"cz": "CZ", "iswap": "iSWAP"})}


def name_rows(name: str, runs: DataFrame) -> tuple[Table, list[int]]:
    """A table with only the columns that name the rows of `runs`, and the `row` of each line.

    The runs share a family and a task. Parameters that all rows share move to the title.
    """
    rows = runs.drop_duplicates("row").sort_values("row")
    family, task = rows["family"].iloc[0], rows["task"].iloc[0]
    section_parameter, section_names = _SECTIONS.get(family, ("", {}))
    values = [parameters.get(section_parameter, "") for parameters in rows["parameters"]]
    order = sorted(range(len(rows)), key=lambda row: values.index(values[row]))
    sections = tuple(printable(section_names.get(values[row], values[row])) for row in order)
    rows = rows.iloc[order]

    parameters = parameter_values(rows)
    if "experiment" in rows and rows["parameters"].map(str).duplicated().any():
        parameters["experiment"] = list(rows["experiment"] + 1)
    parameters.pop(section_parameter, None)
    parameters = {key: row for key, row in parameters.items() if any(map(_is_set, row))}
    shared = {key: row[0] for key, row in parameters.items() if row.count(row[0]) == len(row)}
    if len(shared) == len(parameters):
        shared = {}  # Something must be left to name the rows.
    title = [
        FAMILY_TITLES.get(family, family),
        *(f"{key} = {_word(value)}" for key, value in shared.items()),
        *([f"task = {task}"] if task != DEFAULT_TASK else []),
    ]
    columns = tuple(_column(key, row) for key, row in parameters.items() if key not in shared)
    return Table(name, printable(", ".join(title)), columns, sections, ()), list(rows["row"])


def _is_set(value: Any) -> bool:
    return value is not None and value is not False


def _word(value: Any) -> Any:
    return "yes" if value is True else value if _is_set(value) else MISSING


def _column(name: str, values: list[Any]) -> Column:
    is_text = any(isinstance(value, str | bool) for value in values)
    return Column(printable(name), text_cells(list(map(_word, values))), is_text=is_text)
