"""omeco's simulated annealing on the contraction tree, for as long as it pays."""

import math
from collections.abc import Sequence
from random import Random
from time import perf_counter
from typing import Any, NamedTuple

from feynbench.simulators.adapters import contraction
from feynbench.simulators.adapters.contraction import Network
from feynbench.simulators.protocol import OutOfReachError, Resources

# One core's speeds in double precision. They only choose among trees, and end the search.
_SECONDS_PER_MULTIPLICATION = 4e-10
_SECONDS_PER_NUMBER_MOVED = 9e-9
# For each tensor: an anneal's greedy start, and one sweep of rotations over the tree.
_SECONDS_TO_START, _SECONDS_PER_SWEEP = 5e-5, 5e-7
# No core multiplies complex numbers this fast, so a refusal by this rate is never unfair.
_MOST_MULTIPLICATIONS_PER_SECOND = 1e11

# Below β = 2 a tree stays random, and above 10 it hardly moves.
_FIRST_BETA, _LAST_BETA, _TEMPERATURES = 2, 10, 30
_READ_WRITE_WEIGHT = 2
_FEWEST_SWEEPS, _MOST_SWEEPS, _GROWTH = 90, 30_000, 2
# A longer search seldom saves more of the contraction than this.
_SEARCH_SHARE = 0.4
# Two operands and a result, with transposed copies, are about this many of the largest tensor.
_LARGEST_TENSORS_AT_ONCE = 4
# With a `costmod` above 1, a greedy search of a large, tree-like network can take gigabytes.
_ONE_GREEDY_ORDER: dict[str, Any] = {
    "ntrials": 1,
    "costmod": (0.5, 0.5),
    "temperature": (0.001, 0.001),
    "seed": 0,
    "use_ssa": True,
}
_LIGHT_RECONFIGURATION = {"subtree_size": 6, "maxiter": 128}


class Candidate(NamedTuple):
    """A contraction order, in which the result of step i has the number len(inputs) + i."""

    predicted_s: float
    steps: Sequence[Sequence[int]]


class Search:
    """The search of one run. Its clock starts when it is made."""

    def __init__(
        self, resources: Resources, bytes_per_number: int, max_time: float | None, max_repeats: int
    ) -> None:
        self._start, self.anneals = perf_counter(), 0
        self._room = contraction.numbers_that_fit(resources, bytes_per_number)
        self._threads, self._max_repeats = resources.threads, max_repeats
        self._time_limit = resources.time_s or math.inf
        self._longest_s = min(self._time_limit / 2, math.inf if max_time is None else max_time)
        self._slowness = bytes_per_number / 16
        self._random = Random(0)

    def sliced_tree(self, network: Network, uses: int) -> Any:
        """A tree that fits in memory. OutOfReachError if it cannot run `uses` times in time."""
        tree = self._best_tree(network, uses)
        cost = uses * tree.contraction_cost() if tree.N > 1 else 1
        if cost > _MOST_MULTIPLICATIONS_PER_SECOND * self._threads * self._time_limit:
            raise OutOfReachError(
                f"the best tree found takes 2^{math.log2(cost):.0f} multiplications, "
                f"too many for {self._time_limit:g} s"
            )
        return contraction.slice_to_fit(
            tree, self._room, minimize="combo-32", reconf_opts=_LIGHT_RECONFIGURATION
        )

    def _best_tree(self, network: Network, uses: int) -> Any:
        """cotengra's tree for the best of one greedy order and ever longer anneals.

        The search counts its own work instead of timing it, so a busy machine does not end it.
        """
        import cotengra

        best, tensors = self._greedy(network), len(network.inputs)
        sweeps, spent_s = _FEWEST_SWEEPS, 0.0
        while tensors > 2 and self.anneals < self._max_repeats:
            next_s = tensors * (_SECONDS_TO_START + sweeps * _SECONDS_PER_SWEEP)
            spent_s += next_s
            is_late = perf_counter() - self._start + next_s > self._longest_s
            if is_late or spent_s > _SEARCH_SHARE * uses * best.predicted_s:
                break
            best = min(best, self.anneal(network, sweeps), key=lambda each: each.predicted_s)
            sweeps = min(sweeps * _GROWTH, _MOST_SWEEPS)
        return cotengra.ContractionTree.from_path(
            network.inputs, network.output, network.sizes, ssa_path=best.steps
        )

    def anneal(self, network: Network, sweeps: int) -> Candidate:
        """The best of one anneal on each thread."""
        import omeco

        self.anneals += 1
        numbers = {index: number for number, index in enumerate(network.sizes)}
        sizes = dict(enumerate(network.sizes.values()))
        # omeco takes no seed, so each anneal gets the tensors in another order.
        order = self._random.sample(range(len(network.inputs)), len(network.inputs))
        inputs = [[numbers[index] for index in network.inputs[tensor]] for tensor in order]
        step = (_LAST_BETA - _FIRST_BETA) / (_TEMPERATURES - 1)
        widest = math.log2(max(self._room / _LARGEST_TENSORS_AT_ONCE, 2))
        optimizer = omeco.TreeSA(
            ntrials=self._threads,
            niters=math.ceil(sweeps / _TEMPERATURES),
            betas=[_FIRST_BETA + step * level for level in range(_TEMPERATURES)],
            score=omeco.ScoreFunction(rw_weight=_READ_WRITE_WEIGHT, sc_target=widest),
        )
        output = [numbers[index] for index in network.output]
        tree = omeco.optimize_code(inputs, output, sizes, optimizer)
        costs = tree.complexity(inputs, sizes)
        return Candidate(self._seconds(costs.tc, costs.rwc), _steps(tree.to_dict(), order))

    def _greedy(self, network: Network) -> Candidate:
        import cotengrust

        if len(network.inputs) <= 2:
            return Candidate(0, [(0, 1)][: len(network.inputs) - 1])
        steps, log10_cost = cotengrust.optimize_random_greedy_track_flops(
            network.inputs, network.output, network.sizes, **_ONE_GREEDY_ORDER
        )
        log2_cost = log10_cost * math.log2(10)
        # cotengrust does not count the numbers moved; a greedy tree moves about a quarter as many.
        return Candidate(self._seconds(log2_cost, log2_cost - 2), steps)

    def _seconds(self, log2_multiplications: float, log2_moved: float) -> float:
        """Only the matrix products use more than one thread."""
        products_s = _SECONDS_PER_MULTIPLICATION * 2 ** min(log2_multiplications, 1000)
        moves_s = _SECONDS_PER_NUMBER_MOVED * 2 ** min(log2_moved, 1000)
        return self._slowness * (products_s / self._threads + moves_s)


def _steps(root: dict[str, Any], leaves: list[int]) -> list[tuple[int, ...]]:
    """The steps of omeco's nested tree, which may be too deep for recursion."""
    nodes = [root]
    for node in nodes:
        nodes += node.get("args", ())
    numbers: dict[int, int] = {}
    steps: list[tuple[int, ...]] = []
    for node in reversed(nodes):
        if "args" in node:
            numbers[id(node)] = len(leaves) + len(steps)
            steps.append(tuple(numbers[id(child)] for child in node["args"]))
        else:
            numbers[id(node)] = leaves[node["tensor_index"]]
    return steps
