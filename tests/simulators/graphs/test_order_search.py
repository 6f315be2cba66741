import random
from itertools import combinations, permutations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from feynbench.simulators.graphs.order_search import cut_ranks, search_order


def random_edges(seed, size, density):
    rng = random.Random(seed)
    return [pair for pair in combinations(range(size), 2) if rng.random() < density]


def cut_rank_by_elimination(edges, inside):
    rows = dict.fromkeys(inside, 0)
    for u, v in [*edges, *map(reversed, edges)]:
        if u in rows and v not in rows:
            rows[u] |= 1 << v
    basis = []
    for row in rows.values():
        for other in basis:
            row = min(row, row ^ other)
        basis += [row] if row else []
    return len(basis)


@given(st.integers(0, 999), st.sampled_from([0, 1, 2, 7, 20, 70]), st.sampled_from([0.04, 0.5]))
def test_cut_ranks_match_elimination(seed, size, density):
    edges = random_edges(seed, size, density)
    order = random.Random(seed).sample(range(size), size)
    expected = [cut_rank_by_elimination(edges, order[: i + 1]) for i in range(size)]
    assert cut_ranks(size, edges, order) == expected


@pytest.mark.parametrize("seed", range(6))
def test_search_reaches_the_optimum_of_small_graphs(seed):
    edges = random_edges(seed, 7, 0.4)
    optimum = min(max(cut_ranks(7, edges, order)) for order in permutations(range(7)))
    assert max(cut_ranks(7, edges, search_order(7, edges, steps=5000))) == optimum


def test_search_finds_the_rows_of_a_shuffled_grid():
    grid = nx.grid_2d_graph(6, 20)
    name = dict(zip(grid, random.Random(0).sample(range(120), 120), strict=True))
    edges = [(name[u], name[v]) for u, v in grid.edges]
    order = search_order(120, edges)
    assert max(cut_ranks(120, edges, order)) == 6
    assert order == search_order(120, edges)


@pytest.mark.parametrize(("edges", "order"), [([(0, 3)], [0, 1, 2]), ([(0, 1)], [0, 1, 1])])
def test_a_bad_graph_or_order_is_refused(edges, order):
    with pytest.raises(ValueError, match="must"):
        cut_ranks(3, edges, order)


@pytest.mark.parametrize("size", [0, 1, 2, 50])
def test_a_graph_without_edges_gets_an_order(size):
    assert sorted(search_order(size, [])) == list(range(size))
