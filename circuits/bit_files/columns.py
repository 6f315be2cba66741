"""Which columns of a table hold the bits, and which the counts.

A string may spread over neighbouring columns, one for each register or bit. For 4 qubits, the row
`00 11 412` has its bits in the columns `range(0, 2)`, whose sizes are (2, 2), and then a count.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from feynbench.circuits.bit_files.counts import parse_count
from feynbench.circuits.bit_files.headings import Role, role_of
from feynbench.circuits.bit_files.strings import BitStrings, is_bits, shown
from feynbench.circuits.errors import InputError

_ROWS_SAMPLED = 200
_WRAPPED_BITS = re.compile(r"""(?:=|b(?=['"]))?['"]?(?:0b)?([01][01\s_]*)['"]?""")
_BIT_AS_FLOAT = re.compile(r"([01])\.0*(?:e\+00)?")
_NUMBER = re.compile(r"[-+]?\.?\d[-+.,\deEj%' ]*")


@dataclass(frozen=True)
class Table:
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    names: Sequence[str] = ()
    unit: str = "line"
    spaced: bool = False
    """Whether only spaces part the columns, as they part registers too."""

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"


class _Column(NamedTuple):
    cells: list[str]
    role: Role | None
    is_named: bool


def strings_of_table(table: Table, width: int) -> BitStrings:
    """The strings and their counts. The strings are still to be checked."""
    columns = _columns(table, width)
    if not columns:
        return BitStrings([], [], [])
    span = _bit_columns(table, columns, width)
    others = [column for index, column in enumerate(columns) if index not in span]
    parts = zip(*(map(_bits, columns[index].cells) for index in span), strict=True)
    strings = list(map("".join, parts))
    return BitStrings(strings, _counts(table, others), table.lines, table.unit)


def _ambiguous(place: str, row: Sequence[str]) -> InputError:
    return InputError(
        f"{place}: in {shown(' '.join(row))} it is not clear which columns are the bit string. "
        "Give one string a line, under a header such as 'bits,count'."
    )


def _bits(cell: str) -> str:
    """`cell` without what programs put around and between bits."""
    if is_bits(cell):
        return cell
    match = _WRAPPED_BITS.fullmatch(cell) or _BIT_AS_FLOAT.fullmatch(cell)
    return re.sub(r"[\s_]", "", match[1]) if match else cell


def _columns(table: Table, width: int) -> list[_Column]:
    """The columns that are not empty, each with the role that its name gives it."""
    sizes = [_filled_length(row) for row in table.rows]
    size = max(sizes, default=0)
    # Under a header, a row may leave out its last cells.
    if size > len(table.names) or table.spaced:
        usual = max(Counter(sizes).items(), key=lambda pair: pair[1], default=(0, 0))[0]
        if odd := [index for index, each in enumerate(sizes) if each != usual]:
            raise InputError(
                f"{table.place(odd[0])}: {shown(' '.join(table.rows[odd[0]]))} has "
                f"{sizes[odd[0]]} column(s), where others have {usual}"
            )
    names = _aligned(table.names, size)
    columns = []
    for index, name in enumerate(names):
        cells = [row[index].strip() if index < len(row) else "" for row in table.rows]
        role = None if name is None else role_of(name)
        if role is Role.INDEX and not name and any(len(cell) >= width > 1 for cell in cells[:1]):
            role = None  # pandas leaves an index of bit strings without a name, too.
        if any(cells):
            columns.append(_Column(cells, role, name is not None and not name.strip().isdigit()))
    return columns


def _filled_length(row: Sequence[str]) -> int:
    length = len(row)
    while length and not row[length - 1].strip():
        length -= 1
    return length


def _aligned(names: Sequence[str], size: int) -> list[str | None]:
    """A name for each column. Where their numbers differ, only a count at either end is sure."""
    if _filled_length(names) <= size <= len(names):
        return list(names[:size])
    aligned: list[str | None] = [None] * size
    for end in (0, -1) if size > 1 and len(names) > 1 else ():
        if role_of(names[end]) is Role.COUNT:
            aligned[end] = names[end]
    return aligned


def _bit_columns(table: Table, columns: Sequence[_Column], width: int) -> range:
    free = [
        index
        for index, column in enumerate(columns)
        if column.role in (None, Role.BITS) and not (index == 0 and _is_row_number(column, 3))
    ] or [0]
    named = [index for index in free if columns[index].role is Role.BITS]
    if len(named) == 1 and columns[named[0]].cells[0][:1] in ("0", "1"):
        return range(named[0], named[0] + 1)
    binary = [index for index in free if all(is_bits(_bits(c)) for c in columns[index].cells)]
    fits: Counter[tuple[range, tuple[int, ...]]] = Counter()
    for row in range(min(len(table.rows), _ROWS_SAMPLED)):
        fits.update(_spans({index: _bits(columns[index].cells[row]) for index in free}, width))
    most = max(fits.values(), default=0)
    best = list(dict.fromkeys(span for (span, _), count in fits.items() if count == most))
    best = [span for span in best if set(span) <= set(binary)] or best[:1]
    if len(best) == 1:
        (span,) = best
        if len(span) > 1 and not _are_registers(table, [columns[index] for index in span]):
            return span[:1]
        rest = [index for index in binary if index not in span]
        if not any(_may_be_bits(columns, index, span) for index in rest):
            return span
    # No reading is sure. If the cells that look like bits have the wrong length, that is reported.
    if binary and binary == list(range(binary[0], binary[-1] + 1)):
        whole = range(binary[0], binary[-1] + 1)
        if _are_registers(table, [columns[index] for index in whole]):
            return whole
    if best:
        raise _ambiguous(table.place(0), table.rows[0])
    first = (named or binary or free)[0]
    return range(first, first + 1)


def _spans(cells: dict[int, str], width: int) -> Iterator[tuple[range, tuple[int, ...]]]:
    """The first runs of neighbouring cells that have `width` bits together, with their sizes."""
    start = total = found = 0
    for index in range(max(cells) + 1):
        if not is_bits(cells.get(index, "")):
            start, total = index + 1, 0
            continue
        total += len(cells[index])
        while total > width:
            total -= len(cells[start])
            start += 1
        if total == width:
            span = range(start, index + 1)
            yield span, tuple(len(cells[each]) for each in span)
            found += 1
        if found == 4:
            return


def _are_registers(table: Table, columns: Sequence[_Column]) -> bool:
    """Not so for `11,10`, which is more likely a string without its leading zeros, and a count."""
    sizes = [Counter(len(_bits(cell)) for cell in column.cells) for column in columns]
    if len(columns) == 2 and all(len(each) > 1 for each in sizes):
        return False
    return (
        table.spaced
        or len(columns) != 2
        or all(set(each) == {1} for each in sizes)
        or any(_bits(cell).startswith("0") for cell in columns[-1].cells)
    )


def _may_be_bits(columns: Sequence[_Column], index: int, span: range) -> bool:
    """Whether a column of zeros and ones beside `span` could be more than a count or an index."""
    column = columns[index]
    if index == 0 and len(span) == 1 and _is_row_number(column, 2):
        return False
    if any(_bits(cell).startswith("0") for cell in column.cells):
        return True
    return index < span.start and not any(cell[:1] == "0" for cell in columns[span.start].cells)


def _is_row_number(column: _Column, least_rows: int) -> bool:
    cells = column.cells
    return len(cells) >= least_rows and all(cell == str(row) for row, cell in enumerate(cells))


def _counts(table: Table, others: Sequence[_Column]) -> list[int] | None:
    if named := [column for column in others if column.role is Role.COUNT]:
        return _whole_numbers(table, named[0]) if len(named) == 1 else None
    numeric = [
        column
        for column in others
        if column.role is not Role.INDEX
        and not _is_row_number(column, 2)
        and (not column.is_named or any(map(_NUMBER.fullmatch, column.cells)))
    ]
    if not numeric:
        return [1] * len(table.rows)
    column = numeric[0]
    if len(numeric) > 1 or (column.is_named and column.role is not Role.FREQUENCY):
        return None
    counts = [count for cell in column.cells if (count := parse_count(cell)) is not None]
    if len(counts) < len(column.cells) and all(map(_NUMBER.fullmatch, column.cells)):
        return None
    if len(counts) > 2 and counts == list(range(1, len(counts) + 1)) and not column.is_named:
        return None  # They may as well number the rows.
    return _whole_numbers(table, column)


def _whole_numbers(table: Table, column: _Column) -> list[int]:
    counts = []
    for row, cell in enumerate(column.cells):
        if (count := parse_count(cell)) is None:
            raise InputError(
                f"{table.place(row)}: {shown(cell)} is not a count. Write a whole number, in "
                "digits alone."
            )
        counts.append(count)
    return counts
