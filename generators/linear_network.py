"""The linear-network IQP circuits of arXiv:2510.06775: diagrams of size O(n·2^k)."""

from itertools import combinations
from random import Random

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least
from feynbench.generators.layers import between_hadamard_layers
from feynbench.generators.sampling import below, subset


def linear_network(rng: Random, *, n: int, k: int) -> Circuit:
    """H^n · (−1)^f · H^n for f(x) = (Σ α_i x_i)(Σ x_i) + C(x), with random bits α.

    Over GF(2) the product is Σ α_i x_i + Σ_{i<j} (α_i + α_j) x_i x_j. C is n cubic terms, each a
    random triple from a random window of k neighbouring variables; a term may repeat.
    """
    alpha = [rng.getrandbits(1) for _ in range(n)]
    gates = [Gate("z", (i,)) for i in range(n) if alpha[i]]
    gates += [Gate("cz", (i, j)) for i, j in combinations(range(n), 2) if alpha[i] != alpha[j]]
    for _ in range(n):
        start = below(rng, n - k + 1)
        gates.append(Gate("ccz", tuple(start + place for place in subset(rng, k, 3))))
    return between_hadamard_layers(n, gates)


def check_linear_network(*, n: int, k: int) -> None:
    """Refuse windows that hold no triple or do not fit, and sizes past the limits."""
    check_at_least(3, n=n, k=k)
    if k > n:
        raise InputError(f"parameter 'k': a window of {k} qubits does not fit in n = {n}")
    check_size(n, n * n // 4 + 4 * n)
