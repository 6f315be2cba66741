"""Rank decompositions: binary trees whose leaves are the vertices, and whose cuts have low rank."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import xor
from random import Random

from feynbench.simulators.graphs.graph import Edges, neighbour_sets
from feynbench.simulators.graphs.order_search import cut_ranks
from feynbench.simulators.graphs.trees import Merges, joins_along_bags, joins_by_layers, merges_of
from feynbench.simulators.graphs.treewidth import TreeDecomposition
from feynbench.simulators.native import _widths

# The search's budget, in word operations.
_WORK_PER_VERTEX = 1.5e6
_MOST_WORK = 1.5e9


@dataclass(frozen=True)
class RankDecomposition:
    """A binary tree over the leaves 0, …, n − 1: `merges[i]` are the children of node n + i."""

    merges: Merges
    width: int
    """The largest cut-rank of the leaves below a node."""
    lower_bound: int
    """No decomposition of the graph is narrower."""


def rank_decomposition(
    num_vertices: int, edges: Edges, order: Sequence[int], bags: TreeDecomposition
) -> RankDecomposition:
    """A tree no wider than `order`. It is optimal if few vertices are left after folding.

    A leaf or a twin sits beside its partner in the tree, where it changes no cut-rank. The tree of
    the other vertices, the core, is annealed from its layers, from `bags` and from `order`.
    """
    neighbours = neighbour_sets(num_vertices, edges)
    folds = _fold_leaves_and_twins(neighbours)
    folded = {vertex for _, vertex in folds}
    core = [vertex for vertex in order if vertex not in folded]
    place = {vertex: position for position, vertex in enumerate(core)}
    core_edges = [(place[u], place[v]) for u in core for v in neighbours[u] if u < v]

    if len(core) <= _widths.LARGEST_EXACT:
        optimal = _widths.optimal_rank_tree(len(core), core_edges)
        merges, width = optimal.merges, max(optimal.width, min(len(edges), 1))
        lower_bound = width
    else:
        core_bags = [[place[vertex] for vertex in bag if vertex in place] for bag in bags.bags]
        merges, width = _search(len(core), core_edges, joins_along_bags(core_bags, bags.links))
        # Rank-width 1 means distance-hereditary, and such a graph folds away entirely.
        lower_bound = 2

    # Each node of the core's tree is named by one of the vertices below it.
    names = list(core)
    for left, _ in merges:
        names.append(names[left])
    joins = folds + [(names[left], names[right]) for left, right in merges]
    return RankDecomposition(merges_of(num_vertices, joins), width, lower_bound)


def _search(size: int, edges: Edges, joins: Merges) -> tuple[Merges, int]:
    caterpillar = merges_of(size, [(0, vertex) for vertex in range(1, size)])
    width = max(cut_ranks(size, edges, range(size)))
    starts = [merges_of(size, joins_by_layers(size, edges)), merges_of(size, joins), caterpillar]
    work = min(_WORK_PER_VERTEX * size, _MOST_WORK)
    found = _widths.search_rank_tree(size, edges, starts, width, work)
    return (found.merges, found.width) if found else (caterpillar, width)


def _fold_leaves_and_twins(neighbours: list[set[int]]) -> Merges:
    """Remove leaves and twins from `neighbours` until none is left. Each is (partner, vertex)."""
    rng = Random(0)
    keys = [rng.getrandbits(64) for _ in neighbours]
    hashes = [reduce(xor, map(keys.__getitem__, around), 0) for around in neighbours]
    owners: dict[int, int] = {}
    partners: dict[int, int] = {}

    def partner_of(vertex: int) -> int | None:
        around = neighbours[vertex]
        if len(around) == 1:
            return min(around)
        for signature in (hashes[vertex], hashes[vertex] ^ keys[vertex]):
            other = owners.get(signature, vertex)
            is_present = other != vertex and other not in partners
            if is_present and around - {other} == neighbours[other] - {vertex}:
                return other
            owners[signature] = vertex
        return None

    pending = dict.fromkeys(range(len(neighbours)))
    while pending:
        vertex, _ = pending.popitem()
        if (partner := partner_of(vertex)) is not None:
            partners[vertex] = partner
            for other in sorted(neighbours[vertex]):
                neighbours[other].remove(vertex)
                hashes[other] ^= keys[vertex]
                pending[other] = None
    return [(partner, vertex) for vertex, partner in partners.items()]
