"""The blocks that suit this processor's caches. They change the speed, and no bit of an answer."""

from pathlib import Path

_SECOND_LEVEL = Path("/sys/devices/system/cpu/cpu0/cache/index2/size")


def default_caches() -> tuple[tuple[int, int], ...]:
    """One level of half a megabyte where the second cache holds that twice, and else two levels."""
    try:
        kilobytes = int(_SECOND_LEVEL.read_text().strip().removesuffix("K"))
    except (OSError, ValueError):
        kilobytes = 0
    return ((15, 4),) if kilobytes >= 1024 else ((17, 5), (13, 0))
