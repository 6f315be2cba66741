"""Decision diagrams of f(x) = Σ_v linear[v]·x_v + (r/2)·Σ_(p ∈ products) Π_(v ∈ p) x_v mod r.

Level i tests the variable `order[i]`. Work that would pass `memory_bytes` raises MemoryError.
"""

from collections.abc import Callable, Sequence

class Diagram:
    """The distinct subfunctions of each level. Equal functions give equal lists."""

    @property
    def terminals(self) -> list[int]:
        """The values of f, indexed by the children of the last level."""

    def children(self, level: int) -> list[tuple[int, int]]:
        """(low, high) positions in the next level. Where they are equal, an edge passes through."""

    def nodes_per_level(self) -> list[int]:
        """The nodes of the reduced diagram at each level, terminals last."""

    def counts(self, memory_bytes: int) -> list[int]:
        """N_j = |{x : f(x) = j}| for j = 0, …, r − 1."""

def build_by_levels(
    modulus: int,
    linear: Sequence[int],
    products: Sequence[Sequence[int]],
    order: Sequence[int],
    memory_bytes: int,
    progress: Callable[[float], None] | None = None,
) -> Diagram:
    """The paper's top-down construction. Every product must have two variables."""

def build_by_synthesis(
    modulus: int,
    linear: Sequence[int],
    products: Sequence[Sequence[int]],
    order: Sequence[int],
    memory_bytes: int,
    progress: Callable[[float], None] | None = None,
) -> Diagram:
    """One diagram for each term, added in a balanced binary tree. It cannot tell its progress."""
