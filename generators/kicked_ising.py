"""The kicked Ising model of IBM's 127-qubit experiment (Kim et al., Nature 618, 500)."""

import re
from math import isfinite, pi, prod
from random import Random
from typing import Annotated, Any, Literal

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.lattices import (
    EAGLE_QUBITS,
    Edge,
    canonical_grid,
    eagle_edges,
    grid_edges,
    grid_shape,
    tree_edges,
)

_MULTIPLE_OF_PI = re.compile(r"(-?)(?:([\d.]+)\*?)?(?:pi|π)(?:/([\d.]+))?")
_SIZE_PARAMETER = {"eagle": None, "chain": "n", "tree": "n", "grid": "grid"}


def _radians(given: Any) -> float:
    """A number, or a multiple of π such as '3*pi/8'."""
    try:
        if match := _MULTIPLE_OF_PI.fullmatch(str(given).replace(" ", "").lower()):
            sign, times, over = match.groups()
            angle = float(sign + (times or "1")) * pi / float(over or 1)
        else:
            angle = float(str(given))  # Through text, since float(True) is 1.
        if isfinite(angle):
            return angle
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"should be an angle in radians, such as 0.7 or 3*pi/8, not {given!r}")


def kicked_ising(
    rng: Random,
    *,
    lattice: Literal["eagle", "chain", "grid", "tree"] = "eagle",
    n: int | None = None,
    grid: Annotated[str | None, canonical_grid] = None,
    steps: int,
    theta: Annotated[Any, _radians],
    final_kick: bool = False,
) -> Circuit:
    """`steps` times rx(θ) on every qubit and rzz(−π/2) on every edge; with `final_kick`, one more
    layer of rx(θ). Nothing is random.
    """
    size = _num_qubits(n, grid)
    kick = [Gate("rx", (qubit,), (theta,)) for qubit in range(size)]
    coupling = [Gate("rzz", edge, (-pi / 2,)) for edge in _edges(lattice, size, grid)]
    return Circuit(size, tuple((kick + coupling) * steps + kick * final_kick))


def _num_qubits(n: int | None, grid: str | None) -> int:
    if grid is not None:
        return prod(grid_shape(grid))
    return EAGLE_QUBITS if n is None else n


def _edges(lattice: str, size: int, grid: str | None) -> list[Edge]:
    if lattice == "eagle":
        return eagle_edges()
    if lattice == "tree":
        return tree_edges(size)
    return grid_edges(1, size) if grid is None else grid_edges(*grid_shape(grid))


def check_kicked_ising(
    *, lattice: str, n: int | None, grid: str | None, steps: int, theta: float, final_kick: bool
) -> None:
    """Refuse a size that the lattice does not take or lacks, and sizes past the limits."""
    wanted = _SIZE_PARAMETER[lattice]
    for key, value, example in (("n", n, "40"), ("grid", grid, "4x5")):
        if key == wanted and value is None:
            raise InputError(f"the lattice {lattice!r} needs {key!r}, such as {key}={example}")
        if key != wanted and value is not None:
            reason = f"takes {wanted!r} instead" if wanted else f"always has {EAGLE_QUBITS} qubits"
            raise InputError(f"parameter {key!r}: the lattice {lattice!r} {reason}")
    size = _num_qubits(n, grid)
    check_at_least(1, n=size, steps=steps)
    check_size(size, size + steps * 3 * size)  # No lattice has more than two edges a qubit.
