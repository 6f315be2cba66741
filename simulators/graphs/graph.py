"""Simple graphs on the vertices 0, …, n − 1, given by their edges."""

from collections.abc import Sequence

Edges = Sequence[tuple[int, int]]


def neighbour_sets(num_vertices: int, edges: Edges) -> list[set[int]]:
    """The neighbours of each vertex.

    >>> neighbour_sets(3, [(0, 1), (1, 2)])
    [{1}, {0, 2}, {1}]
    """
    neighbours: list[set[int]] = [set() for _ in range(num_vertices)]
    for u, v in edges:
        neighbours[u].add(v)
        neighbours[v].add(u)
    return neighbours
