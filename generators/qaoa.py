"""QAOA for MaxCut on a random regular graph: no geometry and no Clifford structure."""

from math import pi
from random import Random

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.sampling import below


def qaoa(rng: Random, *, n: int, p: int, degree: int = 3) -> Circuit:
    """H^n, then p layers of rzz(2γ) on every edge and rx(2β) on every qubit.

    Each layer draws its own γ from [0, π) and β from [0, π/2).
    """
    edges = regular_graph(rng, n, degree)
    gates = [Gate("h", (qubit,)) for qubit in range(n)]
    for _ in range(p):
        gamma, beta = pi * rng.random(), pi / 2 * rng.random()
        gates += [Gate("rzz", edge, (2 * gamma,)) for edge in edges]
        gates += [Gate("rx", (qubit,), (2 * beta,)) for qubit in range(n)]
    return Circuit(n, tuple(gates))


def regular_graph(rng: Random, n: int, degree: int) -> list[tuple[int, int]]:
    """The sorted edges of a simple regular graph, near uniform (Steger and Wormald, 1999)."""
    if 2 * degree > n - 1:  # Pairing seldom completes on a dense graph: take the complement.
        absent = set(regular_graph(rng, n, n - 1 - degree))
        return [(u, v) for u in range(n) for v in range(u + 1, n) if (u, v) not in absent]
    while True:
        ends = [vertex for vertex in range(n) for _ in range(degree)]
        edges: set[tuple[int, int]] = set()
        misses = 0
        while ends and misses < 100:
            i, j = sorted((below(rng, len(ends)), below(rng, len(ends))))
            edge = min(ends[i], ends[j]), max(ends[i], ends[j])
            if edge[0] == edge[1] or edge in edges:
                misses += 1
                continue
            edges.add(edge)
            misses = 0
            for used in (j, i):
                ends[used] = ends[-1]
                ends.pop()
        if not ends:
            return sorted(edges)


def check_qaoa(*, n: int, p: int, degree: int) -> None:
    """Refuse degrees that no graph of n vertices has, and sizes past the limits."""
    check_at_least(1, n=n, p=p, degree=degree)
    if degree >= n or n * degree % 2:
        raise InputError(
            f"no {degree}-regular graph has {n} vertices: 'degree' must be below 'n', "
            "and their product even"
        )
    check_size(n, n + p * (n + n * degree // 2))
