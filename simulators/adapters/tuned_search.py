"""cotengra's path finders, set for the least total time within a memory limit."""

import math
from collections.abc import Callable
from time import perf_counter, process_time
from typing import Any

from feynbench.simulators.protocol import Resources

_BYTES_PER_NUMBER = 16
# The rest of the free memory is for Python's and the allocator's own needs.
_SHARE_FOR_TENSORS = 0.85
# A pairwise contraction transposes its operands into copies before it multiplies them.
_COPIES = 2
# Two operands and a result, each with its copy, and room for the tensors that wait.
_LARGEST_TENSORS_AT_ONCE = 8
# The "combo" objective counts multiplications plus 64 for each number written. The rate is that
# of a complex matrix product on one core; it only decides when the search ends.
_COMBO_WRITE_WEIGHT = 64
_COMBO_PER_SECOND = 4e9
_OBJECTIVE = f"combo-{_COMBO_WRITE_WEIGHT}"
_GREEDY_REPEATS = 32
_LIGHT_RECONFIGURATION = {"subtree_size": 6, "maxiter": 128, "minimize": _OBJECTIVE}
# A trial of KaHyPar, or a full reconfiguration, takes at least this many first stages.
_FIRST_STAGES_PER_STAGE = 4
_FAR_TOO_WIDE = 8


def search_tuned(
    network: Any, resources: Resources, pool: Any, max_time: float | None, max_repeats: int
) -> Any:
    """A contraction tree for quimb's `network`, sliced so that its contraction fits in memory.

    Stages of growing cost follow each other while they can still pay. The search ends once it has
    taken as long as the best tree would take to contract, since no better tree could then win the
    time back; at the latest after half of the time limit.
    """
    import cotengra

    start, cpu_start = perf_counter(), process_time()
    time_limit = math.inf if resources.time_s is None else resources.time_s
    longest_s = min(time_limit / 2, math.inf if max_time is None else max_time)
    room = _numbers_that_fit(resources.memory_bytes)

    def contraction_s(tree: Any) -> float:
        return float(tree.combo_cost(_COMBO_WRITE_WEIGHT) / (_COMBO_PER_SECOND * resources.threads))

    greedy = cotengra.RandomGreedyOptimizer(min(max_repeats, _GREEDY_REPEATS), parallel=False)
    first = network.contraction_tree(output_inds=(), optimize=greedy)
    if first.N <= 2:
        return first
    if contraction_s(first) > process_time() - cpu_start:
        first.subtree_reconfigure_(**_LIGHT_RECONFIGURATION)
    # Processor time, so that a busy machine does not make the later stages look too dear.
    stage_s = _FIRST_STAGES_PER_STAGE * (process_time() - cpu_start)

    def is_worth_a_stage(tree: Any) -> bool:
        return contraction_s(tree) > stage_s and perf_counter() - start < longest_s

    if is_worth_a_stage(first):
        first.subtree_reconfigure_(minimize=_OBJECTIVE)
    if not is_worth_a_stage(first):
        return slice_to_fit(first, room)

    # Slicing every trial is slow, and only pays where the best tree will need many slices.
    is_far_too_wide = room and first.max_size() > _FAR_TOO_WIDE * room
    spent_s = perf_counter() - start
    searched = _hyper_search(
        network,
        pool,
        room if is_far_too_wide else None,
        max_repeats,
        lambda best: min(longest_s, contraction_s(first), contraction_s(best)) - spent_s,
    )
    # Slicing only adds to the cost of `first`, so it is not worth doing unless `first` leads.
    rivals = [searched, first] if contraction_s(first) < contraction_s(searched) else [searched]
    return min((slice_to_fit(tree, room) for tree in rivals), key=contraction_s)


def _hyper_search(
    network: Any, pool: Any, room: int | None, max_repeats: int, budget_s: Callable[[Any], float]
) -> Any:
    """Trials until the time spent passes the `budget_s` of the best tree so far."""
    import cotengra

    class PayingSearch(cotengra.HyperOptimizer):  # type: ignore[misc]
        # cotengra takes a time or a rate but not both, and reads max_time after every trial.
        @property
        def max_time(self) -> float:
            return budget_s(self.best["tree"]) if "tree" in self.best else math.inf

        @max_time.setter
        def max_time(self, _: object) -> None:
            pass

    target_size = max((room or 0) // _LARGEST_TENSORS_AT_ONCE, 2)
    slicing = {"target_size": target_size, "reconf_opts": dict(_LIGHT_RECONFIGURATION)}
    optimizer = PayingSearch(
        methods=["kahypar", "greedy"],
        minimize=_OBJECTIVE,
        max_repeats=max_repeats,
        reconf_opts={},
        slicing_reconf_opts=None if room is None else slicing,
        parallel=pool,
    )
    return network.contraction_tree(output_inds=(), optimize=optimizer)


def slice_to_fit(tree: Any, room: int | None) -> Any:
    """Slice until all that the contraction holds at once is at most `room` numbers.

    The search bounds only the largest tensor, and its last reconfiguration may undo even that.
    """
    while room and tree.N > 2 and tree.max_size() > 2 and _COPIES * tree.peak_size() > room:
        tree = tree.slice_and_reconfigure(tree.max_size() // 2)
    return tree


def _numbers_that_fit(memory_bytes: int | None) -> int | None:
    if memory_bytes is None:
        return None
    import psutil

    free_bytes = memory_bytes - psutil.Process().memory_info().rss
    if free_bytes <= 0:
        raise MemoryError("quimb's libraries alone take more than the memory limit")
    return int(_SHARE_FOR_TENSORS * free_bytes // _BYTES_PER_NUMBER) + 1
