"""A count, however a program or a spreadsheet wrote it."""

import re
from decimal import Decimal

_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([,' _\u202f\u2019.])\d{3})(?:\1\d{3}){0,4}")
_DECIMAL = re.compile(r"\+?\d{1,18}([.,]\d{0,30})?([eE]\+?\d{1,2})?")
_THOUSAND_OR_FRACTION = re.compile(r"[1-9]\d{0,2}(\.\d{3}|,000)")


def parse_count(cell: str) -> int | None:
    """None if `cell` is not a whole number, or if that depends on the writer's language.

    >>> [parse_count(cell) for cell in ("412", "1,024", "412.0", "4.12e+02", "0.5", "1.000", "-3")]
    [412, 1024, 412, 412, None, None, None]
    """
    if cell.isdecimal() and len(cell) <= 18:
        return int(cell)
    if _THOUSAND_OR_FRACTION.fullmatch(cell):
        return None
    if grouped := _GROUPED.fullmatch(cell):
        return int(cell.replace(grouped[1], ""))
    if not _DECIMAL.fullmatch(cell):
        return None
    value = Decimal(cell.replace(",", "."))
    return int(value) if value == int(value) else None
