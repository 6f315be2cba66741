"""Tables for a terminal or a pipe. A wide table is split between groups, never cut short."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from feynbench.reports.runs import verdict_counts
from feynbench.reports.tables.layout import build_tables
from feynbench.reports.tables.notes import checked_sentence
from feynbench.reports.tables.numbers import respace
from feynbench.reports.tables.table import Column, Table
from feynbench.schema.names import Verdict

if TYPE_CHECKING:
    from pandas import DataFrame
    from rich.console import Console

_GAP = Text("  ")
_ASCII = str.maketrans("†‡≈×≤≥±–“”₂", '!#^x<>~-""2')


def print_tables(frame: DataFrame, console: Console) -> None:
    """Print the tables of `frame` and the result of its cross-check, within the console's width."""
    if frame.empty:
        console.print("No runs to report.")
        return
    show_tables(build_tables(frame), console)
    style = "bold red" if verdict_counts(frame)[Verdict.DISAGREE] else "bold"
    console.print(Text(f"Cross-check of the whole sweep: {checked_sentence(frame)}", style))


def show_tables(tables: list[Table], console: Console) -> None:
    rule = "-" if console.options.ascii_only else "─"
    for table in tables:
        lines = [Text(line, "bold") for line in wrap(table.title, console.width)]
        for panel in table.panels(lambda part: _width(part) <= console.width):
            lines += [*_panel_lines(panel, rule), Text()]
        lines.pop()
        lines += [
            Text(line)
            for line in wrap(" ".join([table.caption, *table.notes]).strip(), console.width)
        ]
        for line in lines:
            line.rstrip()
            if console.options.ascii_only:
                line.plain = line.plain.translate(_ASCII).encode("ascii", "replace").decode()
        console.print(Text("\n").join([*lines, Text()]), soft_wrap=True)


def _width(table: Table) -> int:
    # rich's own table has no headings that span columns, and it shortens what does not fit.
    widths = [_group_lines(name, columns, "-")[0].cell_len for name, columns in table.groups()]
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _panel_lines(table: Table, rule: str) -> Iterator[Text]:
    blocks = [_group_lines(name, columns, rule) for name, columns in table.groups()]
    groups, underlines, headings, *rows = (_GAP.join(parts) for parts in zip(*blocks, strict=True))
    full_rule = Text(rule * headings.cell_len, "dim")
    yield from (full_rule, groups, underlines, headings, full_rule)
    for index, row in enumerate(rows):
        if sub_header := table.sub_header(index):
            yield Text(sub_header, "italic")
        yield row
    yield full_rule


def _group_lines(name: str, columns: list[Column], rule: str) -> list[Text]:
    """Equally wide lines: the group's heading, its rule, the columns' headings, then the rows."""
    lines = [_GAP.join(parts) for parts in zip(*map(_column_lines, columns), strict=True)]
    width = max(lines[0].cell_len, cell_len(name))
    heading = Text(name, "bold")
    heading.align("center", width)
    for line in lines:
        line.align("right", width)
    return [heading, Text((rule if name else " ") * width, "dim"), *lines]


def _column_lines(column: Column) -> list[Text]:
    room = max(len(cell.marks) for cell in column.cells)
    lines = [Text(column.heading + " " * room)]
    for cell in column.cells:
        text, padding = (respace(part, " ", " ") for part in cell.split_padding())
        style = "bold red" if column.is_warning or cell.is_warning else ""
        lines.append(Text.assemble((text, style), (cell.marks.ljust(room), "red"), padding))
    width = max(line.cell_len for line in lines)
    for line in lines:
        line.align("left" if column.is_text else "right", width)
    return lines
