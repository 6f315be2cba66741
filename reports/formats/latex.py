r"""Tables in LaTeX with booktabs, laid out as in the paper, at `\footnotesize` and never scaled."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from feynbench.reports.formats.latex_text import escape
from feynbench.reports.formats.latex_widths import (
    HALF_GAP,
    LONGEST_TEXT,
    PAGE_POINTS,
    row_lines,
    table_points,
    text_points,
)
from feynbench.reports.tables.numbers import MISSING, respace
from feynbench.reports.tables.table import Cell, Column, Table
from feynbench.reports.wording import capitalised

_LINES_PER_PAGE = 58  # Beside the caption.
_LINES_PER_HEADING = 4
_FLOATS_HELD_BACK = 8  # LaTeX has room for only so many.
_MARKS = {"*": "*", "†": r"\dagger", "‡": r"\ddagger", "≈": r"{\approx}", "?": "?"}


def latex_document(table_files: Iterable[str]) -> str:
    """A document that inputs each of `table_files`."""
    inputs = [
        rf"\input{{{name}}}" + r"\clearpage" * (number % _FLOATS_HELD_BACK == 0)
        for number, name in enumerate(table_files, 1)
    ]
    preamble = [
        r"\documentclass{article}",
        rf"\usepackage[textwidth={PAGE_POINTS['two']:g}pt,vmargin=2cm]{{geometry}}",
        r"\usepackage{booktabs}",
        r"\input{macros.tex}",
    ]
    body = inputs or ["No runs to report."]
    return "\n".join([*preamble, r"\begin{document}", *body, r"\end{document}", ""])


def latex_table(table: Table, stem: str, sweep: str, width: str | float | None = None) -> str:
    """A float labelled `tab:SWEEP:STEM`; several, if the rows would not fit on one page.

    It takes one column of a journal if it fits there, and else both. `width` overrules that with
    "one", "two" or a number of points. A wider table is split into parts, one under another.
    """
    room = PAGE_POINTS[width or "two"] if width is None or isinstance(width, str) else width
    panels = _even_panels(table, room)
    widest = max(map(table_points, panels))
    is_wide = width == "two" or (width is None and widest > PAGE_POINTS["one"])
    environment = "table*" if is_wide else "table"
    label = f"tab:{re.sub('[,=]', '-', sweep)}:{stem}"
    notes = " ".join(table.notes)
    note_lines = text_points(notes) / (PAGE_POINTS["two"] if is_wide else min(room, 246))
    lines = [r"% Needs \usepackage{booktabs}."]
    for number, (start, stop) in enumerate(_pages(panels, _LINES_PER_PAGE - note_lines), 1):
        lines.append(rf"\begin{{{environment}}}[{'tp' if is_wide else 'htbp'}]")
        if start == 0:
            caption = _prose(f"{table.title}. {table.caption}".strip())
            lines += [rf"\caption{{{caption}}}\label{{{label}}}", _shared_label(f"tab:{stem}")]
        else:
            lines.append(r"\addtocounter{table}{-1}\caption{Continued.}")
        lines.append(
            rf"\smallskip\centering\footnotesize\setlength{{\tabcolsep}}{{{HALF_GAP:g}pt}}"
        )
        for panel in panels:
            lines += _tabular(panel.rows(start, stop))
        if stop == len(table.sections):
            lines.append(rf"\parbox{{\linewidth}}{{\footnotesize\raggedright {_prose(notes)}}}")
        lines.append(rf"\end{{{environment}}}" + r"\clearpage" * (number % _FLOATS_HELD_BACK == 0))
    return "\n".join([*lines, ""])


def _even_panels(table: Table, room: float) -> list[Table]:
    """As few parts as fit in `room`, and those about equally wide."""
    panels = table.panels(lambda part: table_points(part) <= room)
    groups = sum(len(panel.groups()) for panel in panels)
    for narrower in range(int(room), 0, -10) if len(panels) > 1 else ():
        parts = table.panels(lambda part, most=narrower: table_points(part) <= most)  # type: ignore[misc]
        if len(parts) > len(panels) or sum(len(part.groups()) for part in parts) > groups:
            break
        panels = parts
    return panels


def _pages(panels: list[Table], lines: float) -> Iterator[tuple[int, int]]:
    """The ranges of rows that fill one page each."""
    rows, start, used = len(panels[0].sections), 0, 0
    for row in range(rows):
        needed = sum(row_lines(panel, row) for panel in panels)
        if row > start and used + needed > lines - _LINES_PER_HEADING * len(panels):
            yield start, row
            start, used = row, 0
        used += needed
    yield start, rows


def _shared_label(label: str) -> str:
    """A label without the sweep's name, which goes to the first table in the paper that asks."""
    flag = rf"csname feynbench@{label}\endcsname"
    return rf"\if{flag}\else\expandafter\gdef\{flag}{{}}\label{{{label}}}\fi"


def _tabular(table: Table) -> Iterator[str]:
    columns = table.columns
    yield rf"\begin{{tabular}}{{{''.join('l' if c.is_text else 'r' for c in columns)}}}"
    yield r"\toprule"
    yield _line(_spanning(len(group), _wrapped(name, "b")) for name, group in table.groups())
    last = 0
    for name, group in table.groups():
        first, last = last + 1, last + len(group)
        if name:
            yield rf"\cmidrule(lr){{{first}-{last}}}"
    yield _line(map(_heading, columns))
    for row in range(len(table.sections)):
        sub_header = table.sub_header(row)
        if row == 0 or sub_header:
            yield r"\midrule"
        if sub_header:
            yield _line([_spanning(len(columns), _wrapped(sub_header, "t"))])
        yield _line(_cell(column.cells[row], column) for column in columns)
    yield r"\bottomrule"
    yield r"\end{tabular}\par\smallskip"


def _heading(column: Column) -> str:
    if re.fullmatch("[A-Za-z]", column.heading) and not column.group:
        return f"${column.heading}$"
    is_symbol = column.group == "Widths"
    text = _wrapped(column.heading if is_symbol else capitalised(column.heading), "b")
    return _spanning(1, text) if column.group and not column.is_text else text


def _cell(cell: Cell, column: Column) -> str:
    if column.heading == "grid":
        cell = replace(cell, text=cell.text.replace("x", "×"))
    text, padding = cell.split_padding()
    is_bold = bool(text) and (column.is_warning or cell.is_warning)
    text = _wrapped(text, "t", is_bold)
    if not column.is_text:
        text = re.sub(f"{MISSING}(?=\\d)", "$-$", text).replace(f"{MISSING}/", "--/")
    text = re.sub(f"^(\\s*){MISSING}$", r"\1--", text)
    if cell.marks:
        marks = f"$^{{{''.join(_MARKS[mark] for mark in cell.marks)}}}$"
        # The gap between two columns has room for two marks.
        text += marks if column.is_text or len(cell.marks) > 2 else rf"\rlap{{{marks}}}"
    return respace(text + padding, r"\phantom{0}", r"\phantom{.}")


def _wrapped(text: str, baseline: str, is_bold: bool = False) -> str:
    """Text that is too long for a column is set on several lines, at the same size."""
    spelled = _prose(text)
    if text_points(text, is_bold) > LONGEST_TEXT:
        words = (re.findall(r".{1,12}[_/-]|.{1,12}", word) for word in text.split(" "))
        spelled = " ".join(r"\allowbreak{}".join(map(escape, parts)) for parts in words)
        spelled = spelled.replace(" = ", "~=~")
        spelled = rf"\parbox[{baseline}]{{{LONGEST_TEXT:g}pt}}{{\raggedright {spelled}\strut}}"
    return rf"\textbf{{{spelled}}}" if is_bold else spelled


def _prose(text: str) -> str:
    """A symbol with its value, such as n = 20, is set as mathematics."""
    return re.sub(r"(?<![^ (])([a-z]) = (\d+)\b(?![./])", r"$\1=\2$", escape(text))


def _spanning(count: int, text: str) -> str:
    return rf"\multicolumn{{{count}}}{{c}}{{{text}}}"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
