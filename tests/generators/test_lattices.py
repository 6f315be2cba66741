import networkx as nx
import pytest

from feynbench.generators.lattices import eagle_edges, grid_edges, tree_edges
from support.skeletons import EAGLE_DIGEST, digest


def test_eagle_is_ibms_edge_for_edge():
    assert digest(eagle_edges()) == EAGLE_DIGEST


def test_eagle_is_eighteen_heavy_hexagons():
    graph = nx.Graph(eagle_edges())
    assert sorted(graph) == list(range(127))
    assert nx.is_connected(graph)
    assert graph.number_of_edges() == 144
    assert [len(cycle) for cycle in nx.simple_cycles(graph, length_bound=12)] == [12] * 18
    assert sorted(graph[62]) == [61, 63, 72]
    assert [qubit for qubit, degree in sorted(graph.degree) if degree == 1] == [13, 113]


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 5), (5, 1), (3, 4)])
def test_a_grid_counts_row_by_row(rows, columns):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns), ordering="sorted")
    assert grid_edges(rows, columns) == sorted(graph.edges)


@pytest.mark.parametrize("size", [1, 2, 10, 255])
def test_a_tree_fills_level_by_level(size):
    assert tree_edges(size) == sorted(nx.full_rary_tree(2, size).edges)
