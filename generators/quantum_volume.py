"""Quantum volume circuits (Cross et al., arXiv:1811.12926): generic gates and no geometry."""

from math import fsum, sqrt
from random import Random

from feynbench.circuits import Circuit, Gate
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.sampling import complex_direction, permutation


def quantum_volume(rng: Random, *, n: int, depth: int | None = None) -> Circuit:
    """`depth` layers, n by default. Each pairs the qubits at random, and gives each pair a
    Haar-random unitary. If n is odd, one qubit of each layer rests.
    """
    gates = []
    for _ in range(n if depth is None else depth):
        order = permutation(rng, n)
        for pair in zip(order[::2], order[1::2], strict=False):
            gates.append(Gate("unitary2", pair, haar_unitary(rng, 4)))
    return Circuit(n, tuple(gates))


def haar_unitary(rng: Random, size: int) -> tuple[float, ...]:
    """A Haar-random unitary, row by row, as re, im pairs: Gram–Schmidt on uniform directions.

    The arithmetic is real, and every step correctly rounded, so all machines get the same bits.
    A vector is orthogonal to a complex row v when, as real vectors, it is orthogonal to v and i·v.
    """
    entries: list[float] = []
    basis: list[list[float]] = []
    for _ in range(size):
        row = complex_direction(rng, size)
        for unit in basis * 2:  # The second round removes what rounding left of the first.
            overlap = _dot(row, unit)
            row = [x - overlap * y for x, y in zip(row, unit, strict=True)]
        norm = sqrt(_dot(row, row))
        row = [x / norm for x in row]
        times_i = [x for re, im in zip(row[::2], row[1::2], strict=True) for x in (-im, re)]
        basis += [row, times_i]
        entries += row
    return tuple(entries)


def _dot(left: list[float], right: list[float]) -> float:
    return fsum(x * y for x, y in zip(left, right, strict=True))


def check_quantum_volume(*, n: int, depth: int | None) -> None:
    """Refuse circuits without a gate, and sizes past the limits."""
    depth = n if depth is None else depth
    check_at_least(2, n=n)
    check_at_least(1, depth=depth)
    check_size(n, depth * (n // 2))
