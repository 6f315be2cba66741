"""cotengra's hyper-optimizer, set for the least total time within a memory limit."""

import math
from typing import Any

from feynbench.simulators.protocol import Resources

_BYTES_PER_NUMBER = 16
# A pairwise contraction transposes its operands into copies before it multiplies them.
_COPIES = 2
# Two operands and a result, each with its copy, and room for the tensors that wait.
_LARGEST_TENSORS_AT_ONCE = 8
# The "combo" objective counts multiplications plus 64 for each number written. The rate is that
# of a complex matrix product on one core; it only decides when the search ends.
_COMBO_WRITE_WEIGHT = 64
_COMBO_PER_SECOND = 4e9


def search_tuned(
    network: Any, resources: Resources, pool: Any, max_time: float | None, max_repeats: int
) -> Any:
    """A contraction tree for quimb's `network`, sliced so that its contraction fits in memory.

    The search ends once it has taken as long as the best tree would take to contract, since no
    better tree could then win the time back; at the latest after half of the time limit.
    """
    import cotengra

    time_limit = math.inf if resources.time_s is None else resources.time_s
    longest_s = min(time_limit / 2, math.inf if max_time is None else max_time)
    room = _numbers_that_fit(resources.memory_bytes)

    class PayingSearch(cotengra.HyperOptimizer):  # type: ignore[misc]
        # cotengra takes a time or a rate but not both, and reads max_time after every trial.
        @property
        def max_time(self) -> float:
            combo = self.best["flops"] + _COMBO_WRITE_WEIGHT * self.best.get("write", 0)
            return float(min(longest_s, combo / (_COMBO_PER_SECOND * resources.threads)))

        @max_time.setter
        def max_time(self, _: object) -> None:
            pass

    slicing = None if room is None else {"target_size": max(room // _LARGEST_TENSORS_AT_ONCE, 2)}
    optimizer = PayingSearch(
        methods=["greedy", "kahypar"],
        minimize=f"combo-{_COMBO_WRITE_WEIGHT}",
        max_repeats=max_repeats,
        reconf_opts={},
        slicing_reconf_opts=slicing,
        parallel=pool,
    )
    tree = network.contraction_tree(output_inds=(), optimize=optimizer)
    return tree if room is None else slice_to_fit(tree, room)


def slice_to_fit(tree: Any, room: int) -> Any:
    """Slice until all that the contraction holds at once is at most `room` numbers.

    The search bounds only the largest tensor, and its last reconfiguration may undo even that.
    """
    while tree.N > 2 and tree.max_size() > 2 and _COPIES * tree.peak_size() > room:
        tree = tree.slice_and_reconfigure(tree.max_size() // 2)
    return tree


def _numbers_that_fit(memory_bytes: int | None) -> int | None:
    if memory_bytes is None:
        return None
    import psutil

    free_bytes = memory_bytes - psutil.Process().memory_info().rss
    if free_bytes <= 0:
        raise MemoryError("quimb's libraries alone take more than the memory limit")
    return int(free_bytes // _BYTES_PER_NUMBER)
