"""The sum of powers of one amplitude."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from itertools import combinations
from math import gcd
from typing import cast

from feynbench.simulators.pathsum.gate_rules import HALF_TURN, TURN
from feynbench.simulators.pathsum.paths import Paths


@dataclass(frozen=True)
class SumOfPowers:
    """The number e^(2πi·constant/TURN) · 2^(−hadamards/2) · Σ_x ω_r^f(x), or 0 if it `vanishes`.

    f(x) = Σ_v linear[v]·x_v + (r/2)·Σ_(p ∈ products) Π_(v ∈ p) x_v, and r = `modulus` is the
    smallest even one that holds f. Variables are numbered in the order of the gates that make them.
    """

    modulus: int
    linear: list[int]
    products: list[tuple[int, ...]]
    qubits: list[int]
    constant: int
    hadamards: int
    vanishes: bool
    """A wire with no H on it is asked to end in 1."""

    @property
    def num_variables(self) -> int:
        return len(self.linear)

    @property
    def is_quadratic(self) -> bool:
        return max(map(len, self.products), default=2) == 2

    def qubit_order(self) -> list[int]:
        """The variables qubit by qubit, and by time within a qubit."""
        return sorted(range(self.num_variables), key=self.qubits.__getitem__)

    def edges(self) -> list[tuple[int, int]]:
        """The variable graph: two variables are adjacent if a product holds both."""
        if self.is_quadratic:
            return cast("list[tuple[int, int]]", self.products)
        return sorted({pair for product in self.products for pair in combinations(product, 2)})


def sum_of_powers(paths: Paths, bits: str) -> SumOfPowers:
    """⟨bits|C|0…0⟩: substitute the inputs and outputs, and number the variables that remain."""
    num_qubits = len(paths.outputs)
    ones = {variable for variable, bit in zip(paths.outputs, bits, strict=True) if bit == "1"}
    pinned = {*range(num_qubits), *paths.outputs}
    zeros = pinned - ones
    free = [variable for variable in range(len(paths.phases)) if variable not in pinned]
    return collect_terms(paths, free, filter(zeros.isdisjoint, paths.signs), ones)


def collect_terms(
    paths: Paths, free: Sequence[int], signs: Iterable[list[int]], ones: Set[int] = frozenset()
) -> SumOfPowers:
    """The sum over the variables `free`, numbered in that order, with only the terms `signs`.

    Each variable of those terms is free, or among the `ones`.
    """
    num_qubits = len(paths.outputs)
    numbers = {variable: number for number, variable in enumerate(free)}

    constant = paths.constant + sum(paths.phases[variable] for variable in ones)
    phases = [paths.phases[variable] for variable in free]
    products: set[tuple[int, ...]] = set()
    for sign in signs:
        product = tuple(sorted([numbers[variable] for variable in sign if variable not in ones]))
        if not product:
            constant += HALF_TURN
        elif len(product) == 1:
            phases[product[0]] += HALF_TURN
        elif product in products:
            products.remove(product)
        else:
            products.add(product)

    unit = gcd(HALF_TURN, *phases)
    return SumOfPowers(
        modulus=TURN // unit,
        linear=[phase % TURN // unit for phase in phases],
        products=list(products),
        qubits=[paths.qubits[variable] for variable in free],
        constant=constant % TURN,
        hadamards=paths.hadamards,
        vanishes=any(variable < num_qubits for variable in ones),
    )
