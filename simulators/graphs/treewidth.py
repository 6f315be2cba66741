"""Treewidth from both sides: a tree decomposition above, a minor of large degree below."""

from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from feynbench.simulators.graphs.graph import Edges, neighbour_sets
from feynbench.simulators.native import _widths

# Min-fill runs once for each seed: as often as this many edges allow, up to a limit.
_EDGE_BUDGET = 50_000
_MOST_SEEDS = 32
# Past this degree, counting the common neighbours of every neighbour costs too much.
_LARGEST_CAREFUL_DEGREE = 64


@dataclass(frozen=True)
class TreeDecomposition:
    """Each edge of the graph lies in a bag, and the bags that hold a vertex are connected."""

    bags: list[list[int]]
    links: list[tuple[int, int]]
    """The edges of a forest on the bags."""
    lower_bound: int
    """No decomposition of the graph is narrower."""

    @property
    def width(self) -> int:
        return max(map(len, self.bags), default=1) - 1


def tree_decomposition(num_vertices: int, edges: Edges) -> TreeDecomposition:
    """The best of several min-fill decompositions; for a small graph, an optimal one.

    >>> found = tree_decomposition(4, [(0, 1), (1, 2), (2, 3), (0, 3)])
    >>> found.lower_bound, found.width
    (2, 2)
    """
    lower_bound = minor_min_width(num_vertices, edges)
    if num_vertices <= _widths.LARGEST_EXACT:
        while (order := _widths.elimination_order(num_vertices, edges, lower_bound)) is None:
            lower_bound += 1
        return TreeDecomposition(*_eliminate(order, edges), lower_bound)

    # Imported here, so that it does not count in the measured memory of the engines.
    import goatd

    graph = goatd.Graph(num_vertices, edges)
    seeds = range(min(_MOST_SEEDS, 1 + _EDGE_BUDGET // (num_vertices + len(edges))))
    tries = (goatd.decompose(graph, order="minfill", seed=seed) for seed in seeds)
    best = min(tries, key=lambda each: each.treewidth)
    return TreeDecomposition(best.bags, best.edges, lower_bound)


def minor_min_width(num_vertices: int, edges: Edges) -> int:
    """A lower bound: tw(G) ≥ tw(H) ≥ the least degree of H, for every minor H of G.

    A vertex of least degree is contracted into the neighbour with which it loses fewest edges
    (Bodlaender, Koster and Wolle's least-c rule), until none is left.
    """
    neighbours = neighbour_sets(num_vertices, edges)
    queue = [(len(around), vertex) for vertex, around in enumerate(neighbours)]
    heapify(queue)
    bound = 0
    while queue:
        degree, vertex = heappop(queue)
        around = neighbours[vertex]
        if not around or degree != len(around):
            continue
        bound = max(bound, degree)
        careful = degree <= _LARGEST_CAREFUL_DEGREE
        *_, heir = min(
            (careful and len(neighbours[other] & around), len(neighbours[other]), other)
            for other in around
        )
        neighbours[vertex] = set()
        neighbours[heir] |= around - {heir}
        for other in around:
            neighbours[other].remove(vertex)
            if other == heir or heir in neighbours[other]:
                heappush(queue, (len(neighbours[other]), other))
            else:
                neighbours[other].add(heir)
    return bound


def _eliminate(order: list[int], edges: Edges) -> tuple[list[list[int]], list[tuple[int, int]]]:
    """Bag v holds v and the neighbours that v has when it is eliminated.

    It is linked to the bag of the first of those neighbours to be eliminated.
    """
    later = neighbour_sets(len(order), edges)
    for vertex in order:
        for other in later[vertex]:
            later[other] = (later[other] | later[vertex]) - {vertex, other}
    bags = [sorted({vertex, *around}) for vertex, around in enumerate(later)]
    return bags, [(v, min(later[v], key=order.index)) for v in order if later[v]]
