"""A deep Clifford brickwork measured in a rotated basis, like IBM's sampling experiments."""

from math import acos, sqrt
from random import Random
from typing import Literal

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least

# These take the axis (1, 1, 1) of the Bloch sphere to Z, up to the signs of its parts.
_TO_MAGIC_BASIS = (("tdg", ()), ("h", ()), ("rz", (acos(1 / sqrt(3)),)), ("h", ()))


def graph_state(
    rng: Random,
    *,
    n: int,
    depth: int | None = None,
    t_gates: int = 0,
    basis: Literal["rotated", "z"] = "rotated",
) -> Circuit:
    """H on a chain, then `depth` layers (by default n) of CZ and random one-qubit Cliffords.

    `t_gates` T gates stand at random places after the layers of CZ.
    """
    depth = n if depth is None else depth
    doped = set(rng.sample(range(n * depth), t_gates))
    gates = [Gate("h", (qubit,)) for qubit in range(n)]
    for layer in range(depth):
        gates += [Gate("cz", (qubit, qubit + 1)) for qubit in range(layer % 2, n - 1, 2)]
        for qubit in range(n):
            names = ["t"] * (layer * n + qubit in doped) + ["s"] * rng.getrandbits(1) + ["sx"]
            gates += [Gate(name, (qubit,)) for name in names]
    for qubit in range(n if basis == "rotated" else 0):
        gates += [Gate(name, (qubit,), params) for name, params in _TO_MAGIC_BASIS]
    return Circuit(n, tuple(gates))


def check_graph_state(*, n: int, depth: int | None, t_gates: int, basis: str) -> None:
    check_at_least(2, n=n)
    depth = n if depth is None else depth
    check_at_least(1, depth=depth)
    check_at_least(0, t_gates=t_gates)
    if t_gates > n * depth:
        raise InputError(f"parameter 't_gates': there are only {n * depth} places, not {t_gates}")
    check_size(n, 5 * n + 3 * n * depth + t_gates)
