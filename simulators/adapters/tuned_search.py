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
# of cotengra's contraction on one core; it only decides when the search ends.
_COMBO_WRITE_WEIGHT = 64
_COMBO_PER_SECOND = 2e9
_OBJECTIVE = f"combo-{_COMBO_WRITE_WEIGHT}"
_GREEDY_REPEATS = 32
# A tenth of the time of a full reconfiguration, and most of its gain.
_LIGHT_RECONFIGURATION = {"subtree_size": 6, "maxiter": 128, "minimize": _OBJECTIVE}
# In cotengra's own ranges a trial of KaHyPar can take half a minute, and a search of seconds has
# too few trials to learn that. A few nearly even parts, left to greedy early, take about a second.
_COARSE_KAHYPAR = "kahypar-coarse"
_COARSE_RANGES = {
    "parts": {"type": "INT", "min": 2, "max": 4},
    "imbalance": {"type": "FLOAT", "min": 0.02, "max": 0.1},
    "imbalance_decay": {"type": "FLOAT", "min": 0.0, "max": 1.0},
    "cutoff": {"type": "INT", "min": 40, "max": 120},
}
# Twice the trials seldom halve the contraction, so a search stops at half of its time.
_SEARCH_SHARE = 0.5
# The contraction time, in first stages, from which each later stage can pay.
_COARSE_PRICE, _RECONFIGURATION_PRICE, _THOROUGH_PRICE = 2, 20, 1000


def search_tuned(
    network: Any, resources: Resources, pool: Any, max_time: float | None, max_repeats: int
) -> Any:
    """A contraction tree for quimb's `network`, sliced so that its contraction fits in memory.

    Stages of growing cost follow each other while they can still win their time back from the
    contraction, and at the latest until half of the time limit.
    """
    import cotengra

    start, cpu_start = perf_counter(), process_time()
    time_limit = math.inf if resources.time_s is None else resources.time_s
    longest_s = min(time_limit / 2, math.inf if max_time is None else max_time)
    room = _numbers_that_fit(resources.memory_bytes)

    def contraction_s(tree: Any) -> float:
        return float(tree.combo_cost(_COMBO_WRITE_WEIGHT) / (_COMBO_PER_SECOND * resources.threads))

    greedy = cotengra.RandomGreedyOptimizer(min(max_repeats, _GREEDY_REPEATS), parallel=False)
    best = network.contraction_tree(output_inds=(), optimize=greedy)
    if best.N <= 2:
        return best
    # Processor time, so that a busy machine does not make the later stages look too dear.
    first_stage_s = process_time() - cpu_start

    def pays(price: float) -> bool:
        return contraction_s(best) > price * first_stage_s and perf_counter() - start < longest_s

    def improved(share_of_limit: float, **settings: Any) -> Any:
        left_s = share_of_limit * (longest_s - (perf_counter() - start))
        most_s = min(left_s, _SEARCH_SHARE * contraction_s(best))
        found = _hyper_search(
            network,
            lambda tree: min(most_s, _SEARCH_SHARE * contraction_s(tree)),
            max_repeats=max_repeats,
            parallel=pool,
            **settings,
        )
        return min(best, found, key=contraction_s)

    if pays(1):
        best.subtree_reconfigure_(**_LIGHT_RECONFIGURATION)
    if pays(_COARSE_PRICE):
        best = improved(0.5, methods=[_COARSE_KAHYPAR], reconf_opts=dict(_LIGHT_RECONFIGURATION))
    if pays(_RECONFIGURATION_PRICE):
        best.subtree_reconfigure_(minimize=_OBJECTIVE)
    whole, best = best, slice_to_fit(best, room)
    if pays(_THOROUGH_PRICE):
        target_size = max((room or 0) // _LARGEST_TENSORS_AT_ONCE, 2)
        slicing = {"target_size": target_size, "reconf_opts": dict(_LIGHT_RECONFIGURATION)}
        best = improved(
            1,
            methods=["kahypar", "greedy"],
            reconf_opts={},
            slicing_reconf_opts=None if best is whole else slicing,
        )
    best = slice_to_fit(best, room)
    if pays(1):
        best.sort_contraction_indices()  # Spares some of the transposes.
    return best


def _hyper_search(network: Any, budget_s: Callable[[Any], float], **settings: Any) -> Any:
    """Trials until the time spent passes the `budget_s` of the best tree so far."""
    import cotengra
    from cotengra.hyperoptimizers.hyper import register_hyper_function
    from cotengra.pathfinders.path_kahypar import kahypar_to_tree

    class PayingSearch(cotengra.HyperOptimizer):  # type: ignore[misc]
        # cotengra takes a time or a rate but not both, and reads max_time after every trial.
        @property
        def max_time(self) -> float:
            return budget_s(self.best["tree"]) if "tree" in self.best else math.inf

        @max_time.setter
        def max_time(self, _: object) -> None:
            pass

    register_hyper_function(_COARSE_KAHYPAR, kahypar_to_tree.trial_fn, _COARSE_RANGES)
    optimizer = PayingSearch(minimize=_OBJECTIVE, **settings)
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
