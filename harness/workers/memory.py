"""How much memory runs can be promised."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil


def available_memory() -> int:
    """The bytes free on this machine, or the limit of a container or batch job if that is less."""
    return min([psutil.virtual_memory().available, *_control_group_limits()])


def _control_group_limits() -> Iterator[int]:
    with suppress(OSError):
        groups = Path("/proc/self/cgroup").read_text()
        for version_1, name in re.findall(r"^\d+:(memory)?:(/.*)$", groups, re.MULTILINE):
            file = "memory.limit_in_bytes" if version_1 else "memory.max"
            for group in (Path(name), *Path(name).parents):
                with suppress(OSError, ValueError):  # No file, or the word "max".
                    yield int(Path(f"/sys/fs/cgroup/{version_1}/{group}/{file}").read_text())
