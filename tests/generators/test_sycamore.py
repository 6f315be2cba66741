from itertools import pairwise
from math import pi

import pytest

from feynbench.generators import generate
from feynbench.generators.lattices import grid_edges
from support.skeletons import ROOTS, SYCAMORE_DIGESTS, digest, sycamore_skeleton


def layers(circuit):
    """The pairs that each cycle couples."""
    result = []
    for gate in circuit.gates:
        if gate.name in ROOTS and gate.qubits == (0,):
            result.append([])
        elif gate.name == "fsim":
            result[-1].append(gate.qubits)
    return result[:-1]


@pytest.mark.parametrize("cycles", SYCAMORE_DIGESTS)
def test_the_skeleton_is_that_of_googles_files_gate_for_gate(cycles):
    ours = generate("sycamore", cycles=cycles)
    assert digest(sycamore_skeleton(ours)) == SYCAMORE_DIGESTS[cycles]


def test_the_chip_has_86_couplers_in_the_order_abcdcdab():
    circuit = generate("sycamore", cycles=10)
    a, b, c, d, *rest = layers(circuit)
    assert circuit.num_qubits == 53
    assert [len(layer) for layer in (a, b, c, d)] == [24, 19, 23, 20]
    assert len({*a, *b, *c, *d}) == 86
    assert rest == [c, d, a, b, a, b]


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 6), (6, 1), (4, 6), (5, 3)])
def test_four_cycles_couple_each_pair_of_neighbours_of_a_grid_once(rows, columns):
    found = layers(generate("sycamore", grid=f"{rows}x{columns}", cycles=4))
    assert sorted(pair for layer in found for pair in layer) == grid_edges(rows, columns)
    for layer in found:
        assert len({qubit for pair in layer for qubit in pair}) == 2 * len(layer)


def test_a_qubit_takes_every_root_but_none_twice_running():
    gates = generate("sycamore", grid="2x2", cycles=60).gates
    for qubit in range(4):
        names = [gate.name for gate in gates if gate.name in ROOTS and gate.qubits == (qubit,)]
        assert set(pairwise(names)) == {(a, b) for a in ROOTS for b in ROOTS if a != b}
    assert {gate.params for gate in gates if gate.name in ROOTS} == {(pi / 2,), ()}


def test_each_coupler_keeps_its_own_angles():
    distinct = {gate for gate in generate("sycamore", cycles=20).gates if gate.name == "fsim"}
    assert len(distinct) == len({gate.params for gate in distinct}) == 86
    assert all(gate.params == pytest.approx((pi / 2, pi / 6), abs=0.1) for gate in distinct)
