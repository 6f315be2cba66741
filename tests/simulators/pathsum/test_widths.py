from itertools import combinations

import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.generators import generate
from feynbench.simulators.pathsum import Widths, circuit_widths
from support.strategies import random_circuit


def iqp(size, terms):
    hadamards = [Gate("h", (qubit,)) for qubit in range(size)]
    signs = [Gate("cz" if len(term) == 2 else "ccz", term) for term in terms]
    return Circuit(size, (*hadamards, *signs, *hadamards))


def exact(variables, treewidth, qubit_order_width, rank_width):
    figures = (variables, treewidth, treewidth, qubit_order_width, rank_width, rank_width)
    return Widths(*figures, "exact", "exact", "exact")


@pytest.mark.parametrize(
    ("circuit", "expected"),
    [
        (Circuit(2), exact(0, 0, 0, 0)),
        (iqp(9, combinations(range(9), 2)), exact(9, 8, 1, 1)),
        (iqp(9, [(v, (v + 1) % 9) for v in range(9)]), exact(9, 2, 2, 2)),
        (iqp(10, [(v, v + 5) for v in range(5)]), exact(10, 1, 5, 1)),
        (iqp(3, [(0, 1, 2)]), exact(3, 2, 1, 1)),
        (Circuit(1, [Gate("rx", (0,), (0.3,)), Gate("ry", (0,), (0.4,))]), exact(3, 1, 1, 1)),
    ],
    ids=["empty", "clique", "cycle", "matching", "ccz", "rotations"],
)
def test_known_widths(circuit, expected):
    assert circuit_widths(circuit) == expected


@pytest.mark.parametrize("seed", range(3))
def test_any_circuit_has_repeatable_widths(seed):
    circuit = random_circuit(seed, num_qubits=6, num_gates=25)
    widths = circuit_widths(circuit)
    assert widths == circuit_widths(circuit)
    assert 1 <= widths.linear_rank_width <= widths.qubit_order_width < widths.variables


def test_treewidth_grows_while_rank_width_stays_bounded():
    small, large = (circuit_widths(generate("lrw_iqp", n=n, k=4)) for n in (30, 90))
    assert large.treewidth_lower > small.treewidth
    assert max(small.rank_width, large.rank_width) <= 5


def test_figures_that_are_not_proved_are_labelled_upper():
    widths = circuit_widths(generate("grcs", grid="5x5", depth=20))
    assert widths.treewidth_lower < widths.treewidth
    labels = {widths.treewidth_bound, widths.linear_rank_width_bound, widths.rank_width_bound}
    assert labels == {"upper"}
