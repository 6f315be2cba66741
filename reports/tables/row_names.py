"""The part of a table that says what its rows are: title, sub-headers and parameter columns."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from feynbench.reports.presentations import presentations, table_presentation
from feynbench.reports.runs import with_tasks
from feynbench.reports.tables.numbers import MISSING
from feynbench.reports.tables.summary import parameter_values
from feynbench.reports.tables.table import Column, Table, printable, text_cells
from feynbench.reports.wording import (
    capitalised,
    family_name,
    family_title,
    parameter_name,
    phrases,
    value_text,
)

if TYPE_CHECKING:
    from pandas import DataFrame

# For a family with sub-headers, the parameter that they show.
_SECTIONS = {"grcs": "gate"}


def name_rows(name: str, runs: DataFrame) -> tuple[Table, list[int]]:
    """A table with only the columns that name the rows of `runs`, and the `row` of each line.

    The runs share a family and a task. Parameters that all rows share move to the title.
    """
    rows = runs.drop_duplicates("row").sort_values("row")
    family = rows["family"].iloc[0]
    has_observables = len({each.get("observable") for each in rows["parameters"]}) > 1
    section_parameter = "observable" if has_observables else _SECTIONS.get(family, "")
    values = [parameters.get(section_parameter, "") for parameters in rows["parameters"]]
    order = sorted(range(len(rows)), key=lambda row: values.index(values[row]))
    sections = tuple(printable(value_text(section_parameter, values[row])) for row in order)
    rows = rows.iloc[order]

    parameters = parameter_values(rows)
    if "experiment" in rows and rows["parameters"].map(str).duplicated().any():
        parameters["experiment"] = list(rows["experiment"] + 1)
    parameters.pop(section_parameter, None)
    parameters = {key: row for key, row in parameters.items() if any(map(_is_set, row))}
    shared = {key: row[0] for key, row in parameters.items() if row.count(row[0]) == len(row)}
    if len(shared) == len(parameters):
        shared = {}  # Something must be left to name the rows.
    title = [family_title(family), *phrases(shared)]
    if task_title := table_presentation(runs).title:
        title.append(task_title)
    columns = tuple(_column(key, row) for key, row in parameters.items() if key not in shared)
    return Table(name, printable(", ".join(title)), columns, sections, ()), list(rows["row"])


def full_names(runs: DataFrame, without: Collection[str] = ()) -> dict[int, str]:
    """Each row in words, family included, leaving out the parameters in `without`."""
    names = {}
    rows = with_tasks(runs).drop_duplicates("row").sort_values("row")
    task_titles = {task: each.title for task, each in presentations(rows).items()}
    is_twin = rows[["family", "task", "parameters"]].map(str).duplicated(keep=False)
    for row in rows.assign(is_twin=is_twin).to_dict("records"):
        parameters = {key: value for key, value in row["parameters"].items() if key not in without}
        name_parts = phrases(parameters)
        if name_parts and next(iter(parameters)) in ("file", "algorithm"):  # These name themselves.
            name_parts[0] = name_parts[0] if "file" in parameters else capitalised(name_parts[0])
        else:
            name_parts.insert(0, family_name(row["family"]))
        if (task_title := task_titles[row["task"]]) and "observable" not in parameters:
            name_parts.append(task_title)
        if row["is_twin"]:
            name_parts.append(f"experiment {row['experiment'] + 1}")
        names[row["row"]] = ", ".join(name_parts)
    return names


def telling_names(runs: DataFrame) -> tuple[str, dict[int, str]]:
    """If the rows are of one family, what their `full_names` share. Then the rest of each."""
    name_parts = {row: name.split(", ") for row, name in full_names(runs).items()}
    first = next(iter(name_parts.values()))
    shared = [word for word in first if all(word in each for each in name_parts.values())]
    if first[0] not in shared or any(len(each) <= len(shared) for each in name_parts.values()):
        shared = []
    rest = {row: ", ".join(w for w in each if w not in shared) for row, each in name_parts.items()}
    return ", ".join(shared), rest


def _is_set(value: Any) -> bool:
    return value is not None and value is not False


def _word(name: str, value: Any) -> Any:
    if value is True or not _is_set(value):
        return "yes" if value else MISSING
    return value if name == "grid" else value_text(name, value)


def _column(name: str, values: list[Any]) -> Column:
    is_text = any(isinstance(value, str | bool) for value in values)
    cells = text_cells([_word(name, value) for value in values])
    heading = name if name == "relabel" else parameter_name(name)
    return Column(printable(heading), cells, is_text=is_text)
