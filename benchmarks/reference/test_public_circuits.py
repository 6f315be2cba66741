"""Our readers take the public files, and our generators make their like."""

from itertools import product

import pytest

from feynbench.circuits import InputWarning, load, parse_grcs, read_circuit, write_grcs
from feynbench.generators import generate
from feynbench.generators.lattices import eagle_edges
from support.skeletons import (
    EAGLE_DIGEST,
    GRCS_DIGESTS,
    SYCAMORE_DIGESTS,
    digest,
    grcs_skeleton,
    sycamore_skeleton,
)
from support.triples import assert_triples_are_uniform_in_uniform_windows

GRCS_FOLDERS = {"cz": "cz_v2", "iswap": "is_v1"}


@pytest.mark.parametrize("gate", GRCS_FOLDERS)
def test_grcs_has_the_skeleton_of_every_public_file_cycles_and_order_included(circuits, gate):
    paths = list((circuits / "grcs" / GRCS_FOLDERS[gate]).glob("inst_*.txt"))
    assert paths
    for path in paths:
        _, grid, depth, _ = path.stem.split("_")
        ours = write_grcs(generate("grcs", gate=gate, grid=grid, depth=depth))
        assert grcs_skeleton(ours) == grcs_skeleton(path.read_text()), path


@pytest.mark.parametrize(("gate", "grid", "depth"), GRCS_DIGESTS)
def test_the_digests_of_grcs_are_those_of_the_public_files(circuits, gate, grid, depth):
    path = circuits / "grcs" / GRCS_FOLDERS[gate] / f"inst_{grid}_{depth}_0.txt"
    assert digest(grcs_skeleton(path.read_text())) == GRCS_DIGESTS[gate, grid, depth]


def test_googles_files_are_written_back_as_they_were(circuits):
    paths = list(circuits.glob("grcs/*/*.txt"))
    assert paths
    for path in paths:
        assert write_grcs(parse_grcs(path.read_text())).split() == path.read_text().split(), path


@pytest.mark.parametrize("cycles", SYCAMORE_DIGESTS)
def test_sycamore_has_the_skeleton_of_googles_files_gate_for_gate(circuits, cycles):
    theirs = read_circuit(circuits / "sycamore" / f"circuit_n53_m{cycles}_s0_e0_pABCDCDAB.qsim")
    assert theirs.num_qubits == 53
    assert sycamore_skeleton(generate("sycamore", cycles=cycles)) == sycamore_skeleton(theirs)
    assert digest(sycamore_skeleton(theirs)) == SYCAMORE_DIGESTS[cycles]


def test_eagle_is_ibms_edge_for_edge(circuits):
    lines = (circuits / "kicked_ising" / "eagle_edges.txt").read_text().splitlines()
    theirs = [tuple(map(int, line.split())) for line in lines]
    assert eagle_edges() == theirs
    assert digest(theirs) == EAGLE_DIGEST


def test_the_kicked_tree_is_the_reference_file_gate_for_gate(circuits):
    ours = generate("kicked_ising", lattice="tree", n=255, steps=6, theta=0.7, final_kick=True)
    assert ours == read_circuit(circuits / "hard" / "kicked_tree_255.qasm")


@pytest.mark.parametrize(("n", "k"), list(product((20, 30, 40), (5, 7))))
def test_the_authors_triples_have_the_distribution_of_ours(circuits, n, k):
    theirs = [read_circuit(path) for path in circuits.glob(f"linear_network/n{n}_k{k}_*.qasm")]
    assert_triples_are_uniform_in_uniform_windows(theirs, n, k)


def test_the_authors_wide_circuit_is_read(circuits):
    circuit = read_circuit(circuits / "wide" / "ghz10000.qasm")
    assert (circuit.num_qubits, len(circuit.gates)) == (10_000, 10_000)


def test_qasmbenchs_file_that_measures_undeclared_registers(circuits):
    with pytest.warns(InputWarning, match="is not declared"):
        assert load(circuits / "qasmbench" / "vqe_uccsd_n4.qasm").num_qubits == 4
