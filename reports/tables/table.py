"""A table of finished text, which every format renders in its own way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from feynbench.reports.tables.numbers import DIGIT_SPACE, POINT_SPACE


@dataclass(frozen=True)
class Cell:
    text: str
    partial: bool = False
    """A mean that leaves out some of the row's runs or circuits. Every format stars it."""
    wrong: bool = False
    """A figure that includes a run with a disputed answer. Every format gives it a dagger."""
    is_warning: bool = False
    """Bad news, which stands out as every cell of a column of warnings does."""
    imprecise: bool = False
    """A figure that includes an answer to which rounding left too few digits."""
    approximate: bool = False
    """A figure that includes an approximate answer."""
    unchecked: bool = False
    """A value that nothing confirms."""

    @property
    def marks(self) -> str:
        flaws = (self.partial, self.wrong, self.imprecise, self.approximate, self.unchecked)
        return "".join(mark for mark, has_flaw in zip("*†‡≈?", flaws, strict=True) if has_flaw)

    def split_padding(self) -> tuple[str, str]:
        """The text and the blanks that align it, between which its marks belong."""
        text = self.text.rstrip(DIGIT_SPACE + POINT_SPACE)
        return text, self.text[len(text) :]


@dataclass(frozen=True)
class Column:
    heading: str
    cells: tuple[Cell, ...]
    group: str = ""
    """The heading that spans this column and its neighbours. Columns with none name the row."""
    is_text: bool = False
    is_warning: bool = False
    one_heading: str = ""
    """For a format with one line of headings, if the group and the heading read badly together."""

    @property
    def has_partial(self) -> bool:
        return any(cell.partial for cell in self.cells)


@dataclass(frozen=True)
class Table:
    """All strings are plain text, which a format must escape."""

    name: str
    title: str
    columns: tuple[Column, ...]
    sections: tuple[str, ...]
    """For each row, the sub-header that it stands under, or the empty string."""
    notes: tuple[str, ...]
    caption: str = ""
    """The sentences that follow the title: what the figures are. The notes give the rest."""
    stands_alone: bool = False
    """It sums up a sweep across families, and gets a Markdown file of its own."""

    def groups(self) -> list[tuple[str, list[Column]]]:
        """The runs of neighbouring columns that share a group heading."""
        return [(name, list(run)) for name, run in groupby(self.columns, lambda c: c.group)]

    def sub_header(self, row: int) -> str:
        """The sub-header to print above `row`, which is empty unless a section starts there."""
        starts = row == 0 or self.sections[row] != self.sections[row - 1]
        return self.sections[row] if starts else ""

    def rows(self, start: int, stop: int) -> "Table":
        columns = tuple(replace(c, cells=c.cells[start:stop]) for c in self.columns)
        return replace(self, columns=columns, sections=self.sections[start:stop])

    def panels(self, fits: Callable[["Table"], bool]) -> list["Table"]:
        """Split between column groups into parts that fit, each with the columns naming the row.

        Only a group that does not fit even alone is split between its own columns.
        """
        names = tuple(column for column in self.columns if not column.group)
        panels: list[Table] = []
        parts: list[list[Column]] = []
        for columns in (columns for group, columns in self.groups() if group):
            if fits(replace(self, columns=(*names, *columns))):
                parts.append(columns)
            else:
                for column in columns:  # Flags stay beside the figures that they qualify.
                    parts.append([*parts.pop(), column] if column.is_warning else [column])
        for columns in parts:
            if panels and fits(wider := replace(self, columns=(*panels[-1].columns, *columns))):
                panels[-1] = wider
            else:
                panels.append(replace(self, columns=(*names, *columns)))
        return panels or [self]


def printable(value: object) -> str:
    r"""`value` on one line, with control characters spelled out.

    >>> printable("a\nb")
    'a\\nb'
    """
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def text_cells(texts: Sequence[object]) -> tuple[Cell, ...]:
    return tuple(Cell(printable(text)) for text in texts)
