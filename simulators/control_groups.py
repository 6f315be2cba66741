"""The limits of the container or batch job around this process: Linux's control groups, v1 and v2.

A limit binds every group below its own, so each group up to the root is read. Measured processes
import this, so it imports nothing heavy.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePath
from typing import NamedTuple

_OWN_GROUPS = Path("/proc/self/cgroup")
_MOUNTS = Path("/proc/self/mountinfo")
_USUAL_ROOT = Path("/sys/fs/cgroup")
_MEMORY_FILES = ("memory.max", "memory.high", "memory.limit_in_bytes")
_NO_LIMIT = 1 << 62  # v1 writes about 2^63 where v2 writes "max".


class GroupMemory(NamedTuple):
    limit_bytes: int
    held_bytes: int
    """By all processes of the group, without the cache of files, which the kernel can drop."""


def memory_limits() -> dict[str, GroupMemory]:
    """Each group that limits memory, by a key that is the same for all processes of this host."""
    limits = {}
    for key, folder in _groups("memory").items():
        words = _words(folder / "memory.stat")
        stat = dict(zip(words[::2], words[1::2], strict=False))
        written = [word for file in _MEMORY_FILES for word in _words(folder / file)]
        # In v1 this also tells of the groups above, which a container cannot see.
        written.append(stat.get("hierarchical_memory_limit", ""))
        limit = min(filter(None, map(_number, written)), default=_NO_LIMIT)
        if limit < _NO_LIMIT:
            held = ("total_rss", "total_shmem") if "total_rss" in stat else ("anon", "shmem")
            limits[key] = GroupMemory(limit, sum(_number(stat.get(name, "")) for name in held))
    return limits


def cpu_quotas() -> dict[str, float]:
    """The cores' worth of time of each group that has a quota, by keys as in `memory_limits`."""
    quotas = {}
    for key, folder in _groups("cpu").items():
        words = _words(folder / "cpu.max") or [
            *_words(folder / "cpu.cfs_quota_us"),
            *_words(folder / "cpu.cfs_period_us"),
        ]
        match list(map(_number, words)):
            case [quota, period] if quota and period:
                quotas[key] = quota / period
    return quotas


def _groups(controller: str) -> dict[str, Path]:
    """The folders of this process's group and of those above it."""
    folders = {}
    for line in _text(_OWN_GROUPS).splitlines():
        # "4:cpu,cpuacct:/job" in v1, and "0::/job" in v2.
        controllers, _, name = line.partition(":")[2].partition(":")
        own = PurePath(name)
        if (controllers and controller not in controllers.split(",")) or ".." in own.parts:
            continue
        for top, mount_point in _mounts(controller if controllers else None, controllers):
            for group in (own, *own.parents):
                with suppress(OSError, ValueError):  # This mount does not show that group.
                    folder = mount_point / group.relative_to(top)
                    # Not by its path: every container calls its own group "/".
                    status = folder.stat()
                    folders[f"group {status.st_dev} {status.st_ino}"] = folder
    return folders


def _mounts(v1_controller: str | None, usual_name: str) -> Iterator[tuple[str, Path]]:
    """Each place where the groups may be: the topmost group that it shows, and its folder."""
    yield "/", _USUAL_ROOT / usual_name
    mounts = re.findall(r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)", _text(_MOUNTS), re.M)
    for top, mount_point, kind, options in mounts:
        if v1_controller in options.split(",") if v1_controller else kind == "cgroup2":
            yield _unescaped(top), Path(_unescaped(mount_point))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="surrogateescape")
    except OSError:
        return ""


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _number(word: str) -> int:
    """0 for whatever stands for no limit, such as "max" and "-1"."""
    return int(word) if word.isdecimal() else 0
