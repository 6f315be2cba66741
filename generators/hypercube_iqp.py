"""The IQP circuits of Bluvstein et al. (Nature 626, 58): blocks of three qubits on a hypercube."""

from itertools import combinations
from random import Random

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least


def hypercube_iqp(rng: Random, *, n: int, rounds: int = 1) -> Circuit:
    """n = 3·2^d qubits between two layers of H. The experiment has n = 48.

    A round goes through the d directions. In each, CX joins every block to its neighbour, from the
    block of even parity. Before and after, each block gets a CCZ, and each CZ and Z with chance ½.
    """
    blocks = n // 3

    def diagonal_layer() -> list[Gate]:
        gates = []
        for first in range(0, n, 3):
            block = (first, first + 1, first + 2)
            optional = [Gate("cz", pair) for pair in combinations(block, 2)]
            optional += [Gate("z", (qubit,)) for qubit in block]
            gates += [Gate("ccz", block), *(gate for gate in optional if rng.getrandbits(1))]
        return gates

    hadamards = [Gate("h", (qubit,)) for qubit in range(n)]
    gates = hadamards + diagonal_layer()
    for direction in [*range(blocks.bit_length() - 1)] * rounds:
        for block in (block for block in range(blocks) if block.bit_count() % 2 == 0):
            neighbour = block ^ 1 << direction
            gates += [Gate("cx", (3 * block + i, 3 * neighbour + i)) for i in range(3)]
        gates += diagonal_layer()
    return Circuit(n, tuple(gates + hadamards))


def check_hypercube_iqp(*, n: int, rounds: int) -> None:
    check_at_least(1, rounds=rounds)
    if n < 3 or n % 3 or (n // 3).bit_count() != 1:
        raise InputError(f"parameter 'n': must be 3 times a power of two, such as 48, not {n}")
    check_size(n, 3 * n * (2 + rounds * n.bit_length()))
