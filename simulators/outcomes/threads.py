"""Runs of one plan for other bits, each on a thread of its own."""

from collections import deque
from collections.abc import Callable, Iterator
from contextvars import copy_context
from typing import TypeVar

_T = TypeVar("_T")


def in_order(function: Callable[[int], _T], count: int, threads: int) -> Iterator[_T]:
    """`function` of each number below `count`. Only a few results wait, since they may be large."""
    if threads == 1 or count == 1:
        yield from map(function, range(count))
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[_T]] = deque()
        for number in range(count):
            waiting.append(pool.submit(copy_context().run, function, number))
            if len(waiting) > threads:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)
