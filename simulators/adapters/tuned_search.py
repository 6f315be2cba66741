"""cotengra's path finders, set for the least total time within a memory limit."""

import math
from collections.abc import Callable
from time import perf_counter, process_time
from typing import Any

from feynbench.simulators.adapters.contraction import Network, slice_to_fit
from feynbench.simulators.protocol import Resources

# Two operands and a result, each with its copy, and room for the tensors that wait.
_LARGEST_TENSORS_AT_ONCE = 8
# The "combo" objective counts multiplications plus 64 for each number written. The rate is that
# of cotengra's contraction on one core; it only decides when the search ends.
_COMBO_WRITE_WEIGHT = 64
_COMBO_PER_SECOND = 2e9
_OBJECTIVE = f"combo-{_COMBO_WRITE_WEIGHT}"
_GREEDY_REPEATS = 32
# With a `costmod` above 1, a greedy trial on a large, tree-like network grows one giant tensor,
# and its list of candidates takes gigabytes.
_MOST_TENSORS_FOR_ANY_GREEDY = 1000
_CAUTIOUS_GREEDY = {"costmod": (0.1, 1.0)}
# These settings take a tenth of the time of a full reconfiguration, and give most of its gain.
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
# A later stage runs only if the contraction would take this many times as long as the first stage.
_COARSE_PRICE, _RECONFIGURATION_PRICE, _THOROUGH_PRICE = 2, 20, 1000


def search_tuned(
    network: Network,
    uses: int,
    resources: Resources,
    *,
    room: int,
    pool: Any,
    max_time: float | None,
    max_repeats: int,
) -> Any:
    """A tree for `uses` contractions of `network`, sliced to hold at most `room` numbers.

    Stages of growing cost follow each other while they can still win their time back from the
    contraction, and at the latest until half of the time limit.
    """
    import cotengra

    start, cpu_start = perf_counter(), process_time()
    time_limit = math.inf if resources.time_s is None else resources.time_s
    longest_s = min(time_limit / 2, math.inf if max_time is None else max_time)
    is_large = len(network.inputs) > _MOST_TENSORS_FOR_ANY_GREEDY

    def contraction_s(tree: Any) -> float:
        cost = uses * tree.combo_cost(_COMBO_WRITE_WEIGHT)
        return float(cost / (_COMBO_PER_SECOND * resources.threads))

    equation = network.inputs, network.output, network.sizes
    if len(network.inputs) <= 2:
        return cotengra.ContractionTree.from_path(*equation, path=[(0, 1)][: len(equation[0]) - 1])
    best = cotengra.RandomGreedyOptimizer(
        min(max_repeats, _GREEDY_REPEATS), parallel=False, **(_CAUTIOUS_GREEDY if is_large else {})
    ).search(*equation)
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
        target_size = max(room // _LARGEST_TENSORS_AT_ONCE, 2)
        slicing = {
            "target_size": max(target_size, best.get_size(best.root)),
            "allow_outer": False,
            "reconf_opts": dict(_LIGHT_RECONFIGURATION),
        }
        best = improved(
            1,
            methods=["kahypar"] if is_large else ["kahypar", "greedy"],
            reconf_opts={},
            slicing_reconf_opts=None if best is whole else slicing,
        )
    return slice_to_fit(best, room)


def _hyper_search(network: Network, budget_s: Callable[[Any], float], **settings: Any) -> Any:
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
    return optimizer.search(network.inputs, network.output, network.sizes)
