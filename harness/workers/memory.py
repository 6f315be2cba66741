"""How much memory runs can be promised, and how much a run holds."""

from contextlib import suppress

import psutil

from feynbench.harness.workers.tree import descendants
from feynbench.simulators.control_groups import memory_limits


def available_memory() -> int:
    """The bytes free on this machine, or in a container or batch job if that is less."""
    return min(memory_budgets().values())


def memory_budgets() -> dict[str, int]:
    """The bytes free on this machine, and in each control group around this process.

    Two processes on one host draw on the same budget exactly if it has the same key for both.
    """
    budgets = {"machine": psutil.virtual_memory().available}
    for key, group in memory_limits().items():
        budgets[key] = max(1, group.limit_bytes - group.held_bytes)  # 0 would mean no limit.
    return budgets


def resident_bytes(server_pid: int) -> int:
    """The memory that the processes below a server hold now, with no page counted twice.

    For one process this is its resident set. For several it is the larger of two sums, neither
    of which can pass the truth: the largest resident set plus the others' private pages, and all
    proportional sets. The first misses pages that only the others share; the second leaves the
    server its share of the pages inherited from it.
    """
    pids = descendants(server_pid)
    if len(pids) == 1:
        # Unlike the sizes below, this one is read without holding up the process's page faults.
        with suppress(psutil.Error):
            return psutil.Process(pids[0]).memory_info().rss
    sizes = []
    for pid in pids:
        with suppress(psutil.Error):
            sizes.append(psutil.Process(pid).memory_full_info())
    if not sizes:
        return 0
    largest, *others = sorted(sizes, key=lambda size: size.rss, reverse=True)
    return max(largest.rss + sum(size.uss for size in others), sum(size.pss for size in sizes))
