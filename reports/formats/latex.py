"""Tables in LaTeX with booktabs, laid out as in the paper."""

from collections.abc import Iterable, Iterator

from feynbench.reports.formats.latex_text import escape
from feynbench.reports.tables.numbers import respace
from feynbench.reports.tables.table import Cell, Column, Table

_PACKAGES = ("booktabs", "graphicx", "xcolor")
# What a page holds at \footnotesize. A table a little wider than the text is scaled down.
_CHARACTERS_PER_LINE = 135
_ROWS_PER_PAGE = 48
_ROWS_PER_HEADING = 4


def latex_document(table_files: Iterable[str]) -> str:
    """A document that inputs each of `table_files`."""
    inputs = [rf"\input{{{name}}}" for name in table_files] or ["No runs to report."]
    preamble = [
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        rf"\usepackage{{{','.join(_PACKAGES)}}}",
        r"\input{macros.tex}",
    ]
    return "\n".join([*preamble, r"\begin{document}", *inputs, r"\end{document}", ""])


def latex_table(table: Table, label: str) -> str:
    """A float with caption and label; several, if the rows would not fit on one page."""
    panels = table.panels(lambda part: _characters(part) <= _CHARACTERS_PER_LINE)
    step = max(_ROWS_PER_PAGE // len(panels) - _ROWS_PER_HEADING, 1)
    lines = [rf"% Needs \usepackage{{{','.join(_PACKAGES)}}}."]
    for start in range(0, len(table.sections), step):
        lines += [r"\begin{table}[htbp]", r"\centering\footnotesize\setlength{\tabcolsep}{4pt}"]
        for panel in panels:
            lines += _scaled_to_fit(_tabular(panel.rows(start, start + step)))
        if start == 0:
            caption = escape(" ".join([f"{table.title}.", *table.notes]))
            lines.append(rf"\caption{{{caption}}}\label{{tab:{label}}}")
        else:
            lines.append(rf"\caption{{Table~\ref{{tab:{label}}}, continued.}}")
        lines.append(r"\end{table}")
        if step < len(table.sections):
            lines.append(r"\clearpage")  # LaTeX holds back only so many floats.
    return "\n".join([*lines, ""])


def _characters(table: Table) -> int:
    return sum(
        2 + max(len(column.heading), *(len(cell.text) for cell in column.cells))
        for column in table.columns
    )


def _scaled_to_fit(tabular: Iterable[str]) -> list[str]:
    opening = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
    return [opening, *tabular, r"}\par\smallskip"]


def _tabular(table: Table) -> Iterator[str]:
    columns = table.columns
    yield rf"\begin{{tabular}}{{{''.join('l' if c.is_text else 'r' for c in columns)}}}"
    yield r"\toprule"
    yield _line(_spanning(len(group), name) for name, group in table.groups())
    last = 0
    for name, group in table.groups():
        first, last = last + 1, last + len(group)
        if name:
            yield rf"\cmidrule(lr){{{first}-{last}}}"
    yield _line(_spanning(1, c.heading) if c.group else escape(c.heading) for c in columns)
    for row in range(len(table.sections)):
        sub_header = table.sub_header(row)
        if row == 0 or sub_header:
            yield r"\midrule"
        if sub_header:
            yield _line([_spanning(len(columns), sub_header)])
        yield _line(_cell(column.cells[row], column) for column in columns)
    yield r"\bottomrule"
    yield r"\end{tabular}%"


def _cell(cell: Cell, column: Column) -> str:
    text, padding = (
        respace(escape(part), r"\phantom{0}", r"\phantom{.}") for part in cell.split_padding()
    )
    if column.is_warning and text:
        return rf"\textcolor{{red}}{{{text}}}"
    return text + (r"\rlap{\textcolor{red}{*}}" if cell.partial else "") + padding


def _spanning(count: int, text: str) -> str:
    return rf"\multicolumn{{{count}}}{{c}}{{{escape(text)}}}"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
