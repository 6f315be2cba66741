"""Exact widths of graphs of up to LARGEST_EXACT vertices, and a search for rank decompositions."""

from collections.abc import Sequence

LARGEST_EXACT: int

class RankTree:
    @property
    def width(self) -> int: ...
    @property
    def merges(self) -> list[tuple[int, int]]:
        """Entry i holds the children of node n + i. The leaves are 0, …, n − 1."""

def optimal_order(size: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """An order of least width, and among those of least Σ_i 2^(r_i)."""

def optimal_rank_tree(size: int, edges: Sequence[tuple[int, int]]) -> RankTree: ...
def elimination_order(size: int, edges: Sequence[tuple[int, int]], width: int) -> list[int] | None:
    """An order that leaves no vertex more than `width` neighbours, if there is one."""

def search_rank_tree(
    size: int,
    edges: Sequence[tuple[int, int]],
    starts: Sequence[Sequence[tuple[int, int]]],
    width_to_beat: int,
    work: float,
) -> RankTree | None:
    """Anneal for `work` word operations. None if no tree narrower than `width_to_beat` is met."""
