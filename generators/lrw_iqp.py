"""The IQP circuits of arXiv:2510.06775 with linear rank-width at most k + 1."""

from itertools import combinations
from random import Random
from typing import Literal

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.circuits.limits import MAX_QUBITS, check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.layers import between_hadamard_layers


def lrw_iqp(rng: Random, *, n: int, k: int, phases: Literal["all", "odd"] = "all") -> Circuit:
    """H^n · Π_{i<j} CZ_ij^(A_ij) · Π_i T_i^(b_i) · H^n, with A = a·11ᵀ + Σ_{l≤k} v_l v_lᵀ mod 2.

    The bit a and the vectors v_l are random. b_i is drawn from 0..7, or from 1, 3, 5, 7 with
    `phases="odd"`, and T^b is written as at most one each of T, S and Z.
    """
    a = rng.getrandbits(1)
    rows = [rng.getrandbits(k) for _ in range(n)]  # Bit l of rows[i] is entry i of v_l.
    gates = [
        Gate("cz", (i, j))
        for i, j in combinations(range(n), 2)
        if (a + (rows[i] & rows[j]).bit_count()) % 2
    ]
    for i in range(n):
        power = rng.getrandbits(3) | (phases == "odd")
        gates += [Gate(name, (i,)) for bit, name in enumerate("tsz") if power >> bit & 1]
    return between_hadamard_layers(n, gates)


def check_lrw_iqp(*, n: int, k: int, phases: str) -> None:
    """Refuse empty circuits, and sizes past the limits."""
    check_at_least(1, n=n, k=k)
    if k > MAX_QUBITS:
        raise InputError(f"parameter 'k': must be at most {MAX_QUBITS:,}, not {k}")
    check_size(n, n * (n - 1) // 2 + 5 * n)
