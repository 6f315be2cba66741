"""Google's random circuits on a rectangular grid: the sets cz_v2 and is_v1 of GRCS."""

from math import pi
from random import Random
from typing import Annotated, Literal

from feynbench.circuits import Circuit, Gate
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.lattices import canonical_grid, grid_shape
from feynbench.generators.layers import between_hadamard_layers

# Eight layers that couple each pair of neighbours once: along rows in odd cycles, along columns
# in even ones. A layer couples places p and p + 1 of line l where p + 2l ≡ its offset (mod 4).
_OFFSETS = (0, 1, 1, 0, 2, 3, 3, 2)


def grcs(
    rng: Random,
    *,
    gate: Literal["cz", "iswap"] = "cz",
    grid: Annotated[str, canonical_grid],
    depth: int,
) -> Circuit:
    """H in cycles 0 and `depth`, and a layer of two-qubit gates in each cycle between them.

    A qubit outside the layer gets √X or √Y, at random, if it was in the last layer, and T if its
    last cycle held H, √X or √Y.
    """
    rows, columns = grid_shape(grid)
    gates = []
    coupled_before: set[int] = set()
    rotated_before = set(range(rows * columns))
    for cycle in range(1, depth):
        pairs = _layer(cycle, rows, columns)
        gates += [Gate(gate, pair) for pair in pairs]
        coupled = {qubit for pair in pairs for qubit in pair}
        for qubit in sorted((coupled_before | rotated_before) - coupled):
            if qubit in coupled_before:
                gates.append(Gate("ry" if rng.getrandbits(1) else "rx", (qubit,), (pi / 2,)))
            else:
                gates.append(Gate("t", (qubit,)))
        coupled_before, rotated_before = coupled, coupled_before - coupled
    return between_hadamard_layers(rows * columns, gates)


def _layer(cycle: int, rows: int, columns: int) -> list[tuple[int, int]]:
    """The pairs coupled in `cycle`, in the order of Google's files. Qubits count row by row."""
    if cycle % 2:
        lines = [range(row * columns, (row + 1) * columns) for row in range(rows)]
    else:
        lines = [range(column, rows * columns, columns) for column in range(columns)]
    offset = _OFFSETS[(cycle - 1) % 8]
    return [
        (line[place], line[place + 1])
        for number, line in enumerate(lines)
        for place in range((offset - 2 * number) % 4, len(line) - 1, 4)
    ]


def check_grcs(*, gate: str, grid: str, depth: int) -> None:
    """Refuse a depth without a closing cycle, and sizes past the limits."""
    check_at_least(1, depth=depth)
    rows, columns = grid_shape(grid)
    check_size(rows * columns, rows * columns * (depth + 1))
