"""Arrangements of qubits, each as the sorted list of its pairs of neighbours."""

import re

from feynbench.circuits import InputError

Edge = tuple[int, int]

EAGLE_QUBITS = 127


def grid_shape(grid: str) -> tuple[int, int]:
    """The numbers of rows and columns in text such as '4x5'."""
    match = re.fullmatch(r"\s*([1-9]\d{0,8})\s*[xX×]\s*([1-9]\d{0,8})\s*", grid)
    if match is None:
        raise InputError(f"should be rows x columns, such as '4x5', not {grid!r}")
    return int(match[1]), int(match[2])


def canonical_grid(grid: str) -> str:
    """One spelling for each shape: '4 X 5' becomes '4x5'."""
    return "{}x{}".format(*grid_shape(grid))


def grid_edges(rows: int, columns: int) -> list[Edge]:
    """A rectangle whose qubits count row by row. With one row it is a chain."""
    size = rows * columns
    across = [(qubit, qubit + 1) for qubit in range(size) if (qubit + 1) % columns]
    down = [(qubit, qubit + columns) for qubit in range(size - columns)]
    return sorted(across + down)


def tree_edges(size: int) -> list[Edge]:
    """A binary tree filled level by level: the children of qubit i are 2i + 1 and 2i + 2."""
    return [((child - 1) // 2, child) for child in range(1, size)]


def eagle_edges() -> list[Edge]:
    """The heavy-hexagon lattice of IBM's Eagle processor, in IBM's numbering.

    Seven chains lie in rows of 15 columns; the first lacks its last qubit, and the last its first.
    Between two chains lie four bridge qubits, in every fourth column: from column 0 below an even
    chain, and from column 2 below an odd one. Qubits count row by row, bridges included.
    """
    sites: list[tuple[int, int]] = []
    for chain in range(7):
        sites += [(2 * chain, column) for column in range(chain == 6, 15 - (chain == 0))]
        if chain < 6:
            sites += [(2 * chain + 1, column) for column in range(chain % 2 * 2, 15, 4)]
    qubit_at = {site: qubit for qubit, site in enumerate(sites)}
    return [
        (qubit, qubit_at[neighbour])
        for (row, column), qubit in qubit_at.items()
        for neighbour in ((row, column + 1), (row + 1, column))
        if neighbour in qubit_at
    ]
