"""Tables for a terminal or a pipe. A wide table is split between groups, never cut short."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.text import Text

from feynbench.reports.tables.layout import build_tables
from feynbench.reports.tables.numbers import respace
from feynbench.reports.tables.table import Column, Table

if TYPE_CHECKING:
    from pandas import DataFrame
    from rich.console import Console

_GAP = Text("  ")


def print_tables(frame: DataFrame, console: Console) -> None:
    """Print one table for each family in `frame`, within the console's width where possible."""
    if frame.empty:
        console.print("No runs to report.")
    show_tables(build_tables(frame), console)


def show_tables(tables: list[Table], console: Console) -> None:
    rule = "-" if console.options.ascii_only else "─"
    for table in tables:
        lines = [Text(line, "bold") for line in wrap(table.title, console.width)]
        for panel in table.panels(lambda part: _width(part) <= console.width):
            lines += [*_panel_lines(panel, rule), Text()]
        lines.pop()
        lines += [Text(line) for line in wrap(" ".join(table.notes), console.width)]
        for line in lines:
            line.rstrip()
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
    no_star = " " if column.has_partial else ""
    lines = [Text(column.heading + no_star)]
    for cell in column.cells:
        text, padding = (respace(part, " ", " ") for part in cell.split_padding())
        star = ("*", "red") if cell.partial else no_star
        lines.append(Text.assemble((text, "bold red" if column.is_warning else ""), star, padding))
    width = max(line.cell_len for line in lines)
    for line in lines:
        line.align("left" if column.is_text else "right", width)
    return lines
