"""Text with a bit string on each line, alone or in a table."""

import csv
import re
import warnings
from collections.abc import Sequence

from feynbench.circuits.bit_files.columns import Table, strings_of_table
from feynbench.circuits.bit_files.limits import check_entries
from feynbench.circuits.bit_files.strings import BitStrings, is_bits
from feynbench.circuits.errors import InputError, InputWarning

_DELIMITERS = "\t;,|:"  # The comma is after the semicolon, beside which it may be a decimal mark.
_COMMENT = re.compile(r"^\s*(#|//|```).*|\s(#|//)(?![,;\t]).*")
_EMPTY_OR_RULE = re.compile(r"""[-=+\s,;:|"]*""")
_QUOTED = re.compile(r'"[^"]*"')
_KET = re.compile(r"\|([01 ]+)[>⟩]")
_WORD = re.compile(r"[^\s,;:|\"'()\[\]=]+")
_BRACKETS = str.maketrans("[]()", "    ")


def parse_text(text: str, width: int) -> BitStrings:
    check_entries(text.count("\n", 0, -1) + 1)
    numbers, lines = [], []
    for number, whole_line in enumerate(text.split("\n"), start=1):
        line = whole_line if is_bits(whole_line) else _content(whole_line)
        if line:
            numbers.append(number)
            lines.append(line)
    start = next((i for i, line in enumerate(lines) if not _is_heading(line, width)), len(lines))
    header = lines[start - 1] if start else ""
    numbers, lines = numbers[start:], lines[start:]
    if all(map(is_bits, lines)):
        return BitStrings(lines, [1] * len(lines), numbers)
    if not header and (listed := _several_on_a_line(lines, numbers, width)):
        return listed
    unquoted = _QUOTED.sub("", lines[0])
    delimiter = next((each for each in _DELIMITERS if each in unquoted), " ")
    rows = [_cells(line, delimiter, number) for line, number in zip(lines, numbers, strict=True)]
    names = _cells(header, delimiter, 1) if header else []
    if header.lower().startswith("sep=") or not any(name.strip() for name in names[1:]):
        names = []  # A title, which says nothing about the columns.
    return strings_of_table(Table(rows, numbers, names, spaced=delimiter == " "), width)


def _content(line: str) -> str:
    """The line without its comment and its brackets. Empty if nothing is left to read."""
    check_entries(sum(map(line.count, f"{_DELIMITERS} ")))
    if line.startswith(("#,", "#;", "#\t")) and line[2:3].isalpha():
        return line  # A header, whose first column numbers the rows.
    line = _KET.sub(r"\1", _COMMENT.sub("", line)).translate(_BRACKETS)
    return "" if _EMPTY_OR_RULE.fullmatch(line) else line.strip(" ")


def _is_heading(line: str, width: int) -> bool:
    """Whether this is a title or a header. A mistyped string must not pass for one."""
    words = _WORD.findall(line)
    counting = [str(number) for number in range(min(len(words), width + 2))]
    if words == counting and (len(words) > 2 or line.lstrip('"')[0] in _DELIMITERS):
        return True  # pandas numbers the columns that have no name.
    like_bits = [
        word
        for word in words
        if len(word) >= width - 1 and 2 * (word.count("0") + word.count("1")) > len(word)
    ]
    names = [word for word in words if word[0].isalpha() and word not in like_bits and word != "b"]
    if not like_bits:
        return bool(names)
    cells = {cell.strip("\"' ") for cell in re.split(r"[\t;,|]", line)}
    return len(names) > 1 and words[0] not in like_bits and cells.isdisjoint(like_bits)


def _several_on_a_line(
    lines: Sequence[str], numbers: Sequence[int], width: int
) -> BitStrings | None:
    """The strings of a text that has nothing else."""
    rows, total = [], 0
    for line in lines:
        row = _WORD.findall(line)
        if not all(len(word) == width and is_bits(word) for word in row):
            return None
        rows.append(row)
        total += len(row)
        check_entries(total)
    if all(len(row) == 2 for row in rows):
        # A count has no leading zero.
        for column in (1,) if len(rows) == 1 else (1, 0):
            if all(row[column][0] == "1" for row in rows):
                message = (
                    f"line {numbers[0]}: {rows[0][column]!r} is read as a bit string, not as a "
                    "count. For counts, add a header such as 'bits,count'."
                )
                warnings.warn(InputWarning(message), stacklevel=2)
                break
    places = [number for number, row in zip(numbers, rows, strict=True) for _ in row]
    return BitStrings([word for row in rows for word in row], [1] * total, places)


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
