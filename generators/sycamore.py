"""The random circuits of Google's Sycamore experiment (Arute et al., Nature 574, 505)."""

from math import pi
from random import Random
from typing import Annotated

from feynbench.circuits import Circuit, Gate
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.lattices import Edge, canonical_grid, grid_shape
from feynbench.generators.sampling import below, between

Site = tuple[int, int]

# The first and last column of each row of the chip. One qubit did not work: row 2 would start at 3.
_CHIP_ROWS = ((5, 6), (4, 7), (4, 8), (2, 9), (1, 9), (0, 8), (1, 7), (2, 6), (3, 5), (4, 4))
_CHIP = [
    (row, column)
    for row, (first, last) in enumerate(_CHIP_ROWS)
    for column in range(first, last + 1)
]

_PATTERN = "ABCDCDAB"
# A layer couples each site whose row + column has its parity with the site one step further.
_LAYERS = {"A": (0, (1, 0)), "B": (1, (1, 0)), "C": (1, (0, 1)), "D": (0, (0, 1))}

_SQUARE_ROOTS = (("rx", (pi / 2,)), ("ry", (pi / 2,)), ("sw", ()))  # Of X, Y and W.
_CALIBRATION_SPREAD = 0.1  # Radians either side of the ideal angles; most of Google's lie within.


def sycamore(
    rng: Random, *, grid: Annotated[str | None, canonical_grid] = None, cycles: int
) -> Circuit:
    """`cycles` times one-qubit gates and a layer of fSim gates, then one-qubit gates once more.

    Each qubit gets √X, √Y or √W at random, never the same twice running. As on the chip, each
    coupler has its own fSim angles near (π/2, π/6), with an rz on both qubits before and after.
    """
    sites = _CHIP if grid is None else _rectangle(*grid_shape(grid))
    layers = {name: _couplers(sites, name) for name in _LAYERS}
    angles = {pair: _fsim_angles(rng) for layer in layers.values() for pair in layer}
    roots = [below(rng, 3) for _ in sites]
    gates = _one_qubit_gates(roots)
    for cycle in range(cycles):
        pairs = layers[_PATTERN[cycle % len(_PATTERN)]]
        gates += _random_phases(rng, pairs)
        gates += [Gate("fsim", pair, angles[pair]) for pair in pairs]
        gates += _random_phases(rng, pairs)
        roots = [(root + 1 + rng.getrandbits(1)) % 3 for root in roots]
        gates += _one_qubit_gates(roots)
    return Circuit(len(sites), tuple(gates))


def _rectangle(rows: int, columns: int) -> list[Site]:
    return [(row, column) for row in range(rows) for column in range(columns)]


def _couplers(sites: list[Site], layer: str) -> list[Edge]:
    parity, (down, right) = _LAYERS[layer]
    qubit_at = {site: qubit for qubit, site in enumerate(sites)}
    return [
        (qubit, qubit_at[row + down, column + right])
        for (row, column), qubit in qubit_at.items()
        if (row + column) % 2 == parity and (row + down, column + right) in qubit_at
    ]


def _fsim_angles(rng: Random) -> tuple[float, ...]:
    return tuple(
        between(rng, ideal - _CALIBRATION_SPREAD, ideal + _CALIBRATION_SPREAD)
        for ideal in (pi / 2, pi / 6)
    )


def _one_qubit_gates(roots: list[int]) -> list[Gate]:
    chosen = [_SQUARE_ROOTS[root] for root in roots]
    return [Gate(name, (qubit,), params) for qubit, (name, params) in enumerate(chosen)]


def _random_phases(rng: Random, pairs: list[Edge]) -> list[Gate]:
    return [Gate("rz", (qubit,), (between(rng, -pi, pi),)) for pair in pairs for qubit in pair]


def check_sycamore(*, grid: str | None, cycles: int) -> None:
    """Refuse circuits without a cycle, and sizes past the limits."""
    check_at_least(1, cycles=cycles)
    rows, columns = (1, len(_CHIP)) if grid is None else grid_shape(grid)
    size = rows * columns
    check_size(size, size + cycles * (size + 5 * (size // 2)))
