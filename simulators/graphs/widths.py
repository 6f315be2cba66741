"""The widths of a graph, with their witnesses."""

from collections.abc import Sequence
from dataclasses import dataclass

from feynbench.simulators.graphs.graph import Edges
from feynbench.simulators.graphs.order_search import cut_ranks, search_order
from feynbench.simulators.graphs.rank_width import RankDecomposition, rank_decomposition
from feynbench.simulators.graphs.trees import leaf_order
from feynbench.simulators.graphs.treewidth import TreeDecomposition, tree_decomposition
from feynbench.simulators.native import _widths


@dataclass(frozen=True)
class LinearOrder:
    """The vertices in a row."""

    vertices: list[int]
    width: int
    """The largest cut-rank of a prefix."""
    lower_bound: int
    """No order of the graph is narrower."""


@dataclass(frozen=True)
class GraphWidths:
    """The witnesses of three widths. Each has its `width`, and a `lower_bound` on the optimum."""

    tree_decomposition: TreeDecomposition
    linear_order: LinearOrder
    rank_decomposition: RankDecomposition


def graph_widths(
    num_vertices: int, edges: Edges, starts: Sequence[Sequence[int]] = ()
) -> GraphWidths:
    """Decompose a graph in three ways. The order found is no wider than any of `starts`.

    The searches count steps, so a graph always gets one answer. Up to 20 vertices it is optimal.

    >>> cycle = graph_widths(5, [(v, (v + 1) % 5) for v in range(5)])
    >>> cycle.rank_decomposition.width, len(cycle.rank_decomposition.merges)
    (2, 4)
    """
    is_small = num_vertices <= _widths.LARGEST_EXACT
    if is_small:
        order = _widths.optimal_order(num_vertices, edges)
    else:
        order = search_order(num_vertices, edges, starts)

    def width_of(vertices: list[int]) -> int:
        return max(cut_ranks(num_vertices, edges, vertices), default=0)

    bags = tree_decomposition(num_vertices, edges)
    tree = rank_decomposition(num_vertices, edges, order, bags)
    if not is_small:
        # On tree-like graphs the tree gives a far better order than the search does.
        order = min(order, leaf_order(num_vertices, tree.merges), key=width_of)
    if (width := width_of(order)) < tree.width:
        tree = rank_decomposition(num_vertices, edges, order, bags)
    linear = LinearOrder(order, width, width if is_small else tree.lower_bound)
    return GraphWidths(bags, linear, tree)
