"""Cut-ranks along a linear order of a graph, and the search for an order with small ones."""

from collections.abc import Iterable, Sequence

from feynbench.simulators.native import _order

# The native search counts its work in nominal seconds, and never reads a clock.
_SECONDS_PER_STEP = 2e-7


def cut_ranks(
    num_vertices: int, edges: Iterable[tuple[int, int]], order: Sequence[int]
) -> list[int]:
    """Entry i is ρ(X) = rank A[X, V∖X] over GF(2), X being the first i + 1 vertices of `order`.

    >>> cut_ranks(4, [(0, 1), (1, 2), (2, 3)], [0, 3, 1, 2])
    [1, 2, 1, 0]
    """
    return _order.cut_ranks(num_vertices, list(edges), order)


def search_order(
    num_vertices: int,
    edges: Iterable[tuple[int, int]],
    starts: Iterable[Sequence[int]] = (),
    steps: int = 200_000,
    seed: int = 0,
) -> list[int]:
    """An order of small width and small Σ_i 2^(r_i), after the work of about `steps` moves.

    It is no wider than any of `starts`, and depends on the arguments alone.

    >>> path = [(0, 2), (2, 3), (3, 1)]
    >>> max(cut_ranks(4, path, search_order(4, path)))
    1
    """
    edges = list(edges)
    candidates = [list(start) for start in starts] or [list(range(num_vertices))]
    candidates.append(
        _order.search_order(num_vertices, edges, candidates, steps * _SECONDS_PER_STEP, seed)
    )

    def width_and_cost(order: list[int]) -> tuple[int, int]:
        ranks = cut_ranks(num_vertices, edges, order)
        return max(ranks, default=0), sum(1 << rank for rank in ranks)

    return min(candidates, key=width_and_cost)
