"""Times and sizes in words."""

YEAR_S = 365.25 * 86400
_DURATIONS = ((YEAR_S, "years"), (86400, "days"), (3600, "hours"), (60, "minutes"))
_SIZES = ((1e12, "TB"), (1e9, "GB"))


def duration_text(seconds: float) -> str:
    """In the largest unit that it has two of.

    >>> [duration_text(each) for each in (0.0123, 100, 7300, 1e20)]
    ['0.012 seconds', '100 seconds', '2 hours', '3.2e+12 years']
    """
    size, unit = next(((s, u) for s, u in _DURATIONS if seconds >= 2 * s), (1, "seconds"))
    count = seconds / size
    return f"{count:,.0f} {unit}" if 10 <= count < 1e7 else f"{count:.2g} {unit}"


def bytes_text(size: float) -> str:
    """With three digits.

    >>> [bytes_text(each) for each in (31e6, 5e9, 1.234e12)]
    ['31 MB', '5 GB', '1.23 TB']
    """
    unit, name = next(((u, n) for u, n in _SIZES if size >= u), (1e6, "MB"))
    return f"{size / unit:.3g} {name}"
