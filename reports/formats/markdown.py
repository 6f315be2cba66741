"""Tables in GitHub's Markdown."""

import re
from collections.abc import Iterable

from feynbench.reports.tables.numbers import respace
from feynbench.reports.tables.table import Cell, Column, Table, printable


def markdown_report(name: str, tables: list[Table]) -> str:
    blocks = [f"# {escape(printable(name))}", *map(_section, tables)]
    return "\n\n".join(blocks if tables else [*blocks, "No runs to report."]) + "\n"


def escape(text: str) -> str:
    r"""`text` with no character left that Markdown, HTML or GitHub's math would act on.

    >>> print(escape("a|b <i>"))
    a\|b \<i\>
    """
    return re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", text)


def markdown_table(table: Table) -> str:
    """The table and one paragraph about it, with no heading: a README can take it as it is."""
    return f"{_grid(table)}\n\n{escape(' '.join([table.caption, *table.notes]))}\n"


def _section(table: Table) -> str:
    notes = "\n".join(f"- {escape(note)}" for note in (table.caption, *table.notes) if note)
    return "\n\n".join([f"## {escape(table.title)}", _grid(table), notes])


def _grid(table: Table) -> str:
    columns = table.columns
    # Markdown has no spanning cells, so each heading repeats its group's.
    lines = [
        _line(escape(_heading(column)) for column in columns),
        _line(":--" if column.is_text else "--:" for column in columns),
    ]
    for row in range(len(table.sections)):
        if sub_header := table.sub_header(row):
            lines.append(_line([f"**{escape(sub_header)}**", *[""] * (len(columns) - 1)]))
        lines.append(_line(_cell(column.cells[row], column.is_warning) for column in columns))
    return "\n".join(lines)


def _heading(column: Column) -> str:
    return column.one_heading or f"{column.group} {column.heading}".strip()


def _cell(cell: Cell, is_warning: bool) -> str:
    text = escape(respace(cell.text, "", "") + cell.marks)
    return f"**{text}**" if text and (is_warning or cell.is_warning) else text


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
