from collections import Counter

import pytest

from feynbench.circuits import write_grcs
from feynbench.generators import generate
from support.skeletons import GRCS_DIGESTS, digest, grcs_skeleton


@pytest.mark.parametrize(("gate", "grid", "depth"), GRCS_DIGESTS)
def test_skeleton_is_that_of_the_public_file_cycles_and_order_included(gate, grid, depth):
    text = write_grcs(generate("grcs", gate=gate, grid=grid, depth=depth))
    assert digest(grcs_skeleton(text)) == GRCS_DIGESTS[gate, grid, depth]


@pytest.mark.parametrize(("grid", "count"), [("4x4", 115), ("4x5", 145), ("5x5", 184)])
def test_gate_counts_are_the_papers(grid, count):
    assert len(generate("grcs", grid=grid, depth=10).gates) == count


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 6), (6, 1), (2, 2), (3, 7), (9, 4)])
def test_eight_cycles_couple_each_pair_of_neighbours_once(rows, columns):
    gates = generate("grcs", grid=f"{rows}x{columns}", depth=9).gates
    qubits = range(rows * columns)
    along_rows = [(q, q + 1) for q in qubits if (q + 1) % columns]
    along_columns = [(q, q + columns) for q in qubits if q + columns in qubits]
    assert sorted(g.qubits for g in gates if g.name == "cz") == sorted(along_rows + along_columns)


def test_iswap_only_replaces_cz():
    cz, iswap = (generate("grcs", gate=g, grid="3x4", depth=12).gates for g in ("cz", "iswap"))
    assert iswap == tuple(g._replace(name="iswap") if g.name == "cz" else g for g in cz)


def test_the_two_rotations_are_equally_likely():
    counts = Counter(gate.name for gate in generate("grcs", grid="10x10", depth=80).gates)
    assert abs(counts["rx"] - counts["ry"]) < 4 * (counts["rx"] + counts["ry"]) ** 0.5
