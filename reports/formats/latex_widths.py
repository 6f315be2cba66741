r"""How wide a table comes out in Computer Modern at 8 pt, which is `\footnotesize` in a journal.

The estimates err on the wide side, so that Times fits too.
"""

from math import ceil

from feynbench.reports.formats.latex_text import escape
from feynbench.reports.tables.numbers import POINT_SPACE
from feynbench.reports.tables.table import Column, Table

PAGE_POINTS = {"one": 246.0, "two": 510.0}
"""A column and the text of REVTeX's two-column page."""
HALF_GAP = 4.0
r"""`\tabcolsep`."""
LONGEST_TEXT = 165.0
"""Longer text is wrapped."""
_DIGIT, _CAPITAL, _BOLD = 4.26, 6.5, 1.16
_POINTS = {
    **dict.fromkeys(f"il.,:;'![]{POINT_SPACE}", 2.4),
    **dict.fromkeys(" -fjrst()I", 3.35),
    **dict.fromkeys("bdghknpquvxyπθ", 4.8),
    **dict.fromkeys("w=+±×≤≥<>&", 6.65),
    **dict.fromkeys("m%#@", 7.1),
    **dict.fromkeys("MW", 8.7),
}


def text_points(text: str, is_bold: bool = False) -> float:
    return sum(map(_character_points, text)) * (_BOLD if is_bold else 1)


def _character_points(character: str) -> float:
    if character in _POINTS:
        return _POINTS[character]
    if "U+" in (spelling := escape(character)):
        return text_points(spelling.strip("{}"))
    return _CAPITAL if character.isupper() else _DIGIT


def column_points(column: Column) -> float:
    cells = (
        text_points(
            cell.text + cell.marks * (column.is_text or len(cell.marks) > 2),
            column.is_warning or cell.is_warning,
        )
        for cell in column.cells
    )
    return min(max(text_points(column.heading.title()), *cells), LONGEST_TEXT)


def table_points(table: Table) -> float:
    return sum(
        max(
            min(text_points(name), LONGEST_TEXT) + 2 * HALF_GAP,
            sum(column_points(column) + 2 * HALF_GAP for column in columns),
        )
        for name, columns in table.groups()
    )


def row_lines(table: Table, row: int) -> int:
    """The lines that a row takes, with its sub-header and its wrapped text."""
    longest = max(text_points(column.cells[row].text) for column in table.columns)
    lines = 1 if longest <= LONGEST_TEXT else ceil(1.15 * longest / LONGEST_TEXT)
    return lines + 2 * bool(table.sub_header(row))
