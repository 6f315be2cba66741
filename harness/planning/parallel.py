"""A map that uses every core once there is enough to do."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from feynbench.harness.workers.cores import usable_cores
from feynbench.harness.workers.tree import die_with_parent

T = TypeVar("T")
U = TypeVar("U")

CHUNK = 500
_MOST_PROCESSES = 16


def parallel_map(function: Callable[[T], U], items: Sequence[T]) -> Iterator[U]:
    """`map(function, items)`. Forks have the user's plug-ins loaded, and end with this process."""
    count = min(usable_cores(), len(items) // CHUNK, _MOST_PROCESSES)
    if count < 2:
        yield from map(function, items)
        return
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _follow_parent)
    try:
        yield from pool.map(function, items, chunksize=CHUNK)
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
