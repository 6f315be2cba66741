"""The processes below a server: finding, weighing and ending them."""

import ctypes
import signal
from contextlib import suppress

import psutil

_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
_prctl = ctypes.CDLL(None).prctl


def adopt_orphans() -> None:
    """Keep every descendant below this process, even one whose parent has died."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    """Have the kernel kill this process when its parent ends."""
    _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def descendants(pid: int) -> list[psutil.Process]:
    """Every process below `pid`."""
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.NoSuchProcess:
        return []


def kill_descendants(pid: int) -> None:
    """Send SIGKILL to every process below `pid`."""
    for process in descendants(pid):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def resident_bytes(server_pid: int) -> int:
    """The memory that the processes below a server hold now, with no page counted twice.

    For one process this is its resident set. For several it is the larger of two sums, neither
    of which can pass the truth: the largest resident set plus the others' private pages, and all
    proportional sets. The first misses pages that only the others share; the second leaves the
    server its share of the pages inherited from it.
    """
    processes = descendants(server_pid)
    if len(processes) == 1:
        # Unlike the sizes below, this one is read without holding up the process's page faults.
        with suppress(psutil.Error):
            return processes[0].memory_info().rss
    sizes = []
    for process in processes:
        with suppress(psutil.Error):
            sizes.append(process.memory_full_info())
    if not sizes:
        return 0
    largest, *others = sorted(sizes, key=lambda size: size.rss, reverse=True)
    return max(largest.rss + sum(size.uss for size in others), sum(size.pss for size in sizes))
