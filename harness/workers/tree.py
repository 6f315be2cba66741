"""The processes below a server: finding and ending them."""

import ctypes
import os
import signal
from collections import defaultdict
from contextlib import suppress

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_prctl = ctypes.CDLL(None).prctl


def adopt_orphans() -> None:
    """Keep every descendant below this process, even one whose parent has died."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    """Have the kernel kill this process when its parent ends."""
    _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def descendants(pid: int) -> list[int]:
    """The id of every process below `pid`."""
    children = defaultdict(list)
    for name in filter(str.isdigit, os.listdir("/proc")):  # noqa: PTH208
        with suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb", 0) as stat:  # noqa: PTH123
            # "id (name) state parent ...", where the name may hold anything.
            parent = int(stat.read(512).rpartition(b")")[2].split()[1])
            children[parent].append(int(name))
    found = children.pop(pid, [])
    for process in found:
        found += children.pop(process, [])
    return found


def kill_descendants(pid: int) -> None:
    """Send SIGKILL to every process below `pid`."""
    for process in descendants(pid):
        with suppress(ProcessLookupError):
            os.kill(process, signal.SIGKILL)
