import random
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import pytest

from feynbench.generators import generate
from feynbench.simulators.graphs.treewidth import minor_min_width
from feynbench.simulators.graphs.widths import graph_widths
from feynbench.simulators.native import _widths
from feynbench.simulators.pathsum.widths import variable_graph


def cut_rank(graph, side):
    rows = [frozenset(graph[vertex]) - side for vertex in side]
    rank = 0
    while rows := [row for row in rows if row]:
        first, rank = rows[0], rank + 1
        pivot = min(first)
        rows = [row ^ first if pivot in row else row for row in rows]
    return rank


def order_width(graph, order):
    return max(cut_rank(graph, frozenset(order[:end])) for end in range(len(order) + 1))


def verified(graph):
    """(lower, upper) for treewidth, linear rank-width and rank-width, with each witness checked."""
    graph = nx.convert_node_labels_to_integers(graph)
    found = graph_widths(len(graph), list(graph.edges))
    bags, order, tree = found.tree_decomposition, found.linear_order, found.rank_decomposition

    forest = nx.empty_graph(len(bags.bags))
    forest.add_edges_from(bags.links)
    assert not nx.cycle_basis(forest)
    holders = {v: {i for i, bag in enumerate(bags.bags) if v in bag} for v in graph}
    assert all(holders[u] & holders[v] for u, v in graph.edges)
    assert all(nx.is_connected(forest.subgraph(holders[v])) for v in graph)
    assert bags.width + 1 == max(map(len, bags.bags), default=1)

    assert sorted(order.vertices) == list(graph)
    assert order.width == order_width(graph, order.vertices)

    leaves = [frozenset([vertex]) for vertex in graph]
    for left, right in tree.merges:
        leaves.append(leaves[left] | leaves[right])
    assert sorted(child for pair in tree.merges for child in pair) == [*range(2 * len(graph) - 2)]
    assert tree.width == max((cut_rank(graph, side) for side in leaves), default=0)

    assert tree.width <= min(order.width, bags.width + 1)
    bounds = [(witness.lower_bound, witness.width) for witness in (bags, order, tree)]
    assert all(lower <= upper for lower, upper in bounds)
    return bounds


def exactly(*widths):
    return [(width, width) for width in widths]


def brute_force(graph):
    @cache
    def tree_width(side):
        parts = (frozenset(part) for k in range(1, len(side)) for part in combinations(side, k))
        below = min((max(tree_width(part), tree_width(side - part)) for part in parts), default=0)
        return max(cut_rank(graph, side), below)

    def elimination_width(order):
        neighbours, width = {vertex: set(graph[vertex]) for vertex in graph}, 0
        for vertex in order:
            width = max(width, len(neighbours[vertex]))
            for other in neighbours[vertex]:
                neighbours[other] = (neighbours[other] | neighbours[vertex]) - {other, vertex}
        return width

    rank = cache(lambda side: cut_rank(graph, side))
    orders = list(permutations(graph))
    linear = min(max(rank(frozenset(o[:end])) for end in range(len(o))) for o in orders)
    return min(map(elimination_width, orders)), linear, tree_width(frozenset(graph))


@pytest.mark.parametrize("seed", range(24))
def test_small_graphs_match_brute_force(seed):
    graph = nx.gnp_random_graph(7 - seed % 3, 0.2 + seed / 40, seed)
    widths = brute_force(graph)
    assert verified(graph) == exactly(*widths)
    assert minor_min_width(len(graph), list(graph.edges)) <= widths[0]


@pytest.mark.parametrize(
    ("graph", "widths"),
    [
        *[(nx.empty_graph(size), (0, 0, 0)) for size in (0, 1, 2, 30)],
        *[(nx.complete_graph(size), (size - 1, 1, 1)) for size in (2, 9, 20, 80)],
        *[(nx.cycle_graph(size), (2, 2, 2)) for size in (5, 20, 60)],
        (nx.cycle_graph(4), (2, 1, 1)),
        (nx.path_graph(50), (1, 1, 1)),
        (nx.complete_bipartite_graph(9, 11), (9, 1, 1)),
    ],
    ids=str,
)
def test_known_widths_are_found_and_proved(graph, widths):
    assert verified(graph) == exactly(*widths)


@pytest.mark.parametrize("side", [3, 4, 5, 6, 7])
def test_a_grid_has_rank_width_one_less_than_its_side(side):
    (tw_lower, tw), _, (_, rank_width) = verified(nx.grid_2d_graph(side, side))
    assert rank_width == side - 1
    assert min(side, 4) <= tw_lower <= side <= tw <= side + (side > 4)


def test_trees_keep_rank_width_one_while_linear_rank_width_grows():
    bounds = [verified(nx.balanced_tree(3, height)) for height in (1, 2, 3, 4)]
    assert all(tw == rank_width == (1, 1) for tw, _, rank_width in bounds)
    assert [upper for _, (_, upper), _ in bounds][:3] == [1, 2, 3]
    assert bounds[3][1][1] >= 4


def test_the_search_beats_every_order_on_a_tree_of_cycles():
    # Nothing folds here, so only the search can find the tree.
    graph = nx.Graph()
    for edge in nx.balanced_tree(3, 3).edges:
        nx.add_cycle(graph, [*edge, *((edge, step) for step in range(3))])
    _, (_, linear), rank_width = verified(graph)
    assert rank_width == (2, 2)
    assert linear > 2


@pytest.mark.parametrize("seed", range(4))
def test_annealing_reaches_the_exact_rank_width(seed):
    edges = list(nx.gnp_random_graph(16, 0.25, seed).edges)
    caterpillar = [(0, 1), *((vertex + 14, vertex) for vertex in range(2, 16))]
    found = _widths.search_rank_tree(16, edges, [caterpillar], 16, 3e7)
    assert found.width == _widths.optimal_rank_tree(16, edges).width


@pytest.mark.parametrize("seed", range(8))
def test_witnesses_of_random_graphs_with_leaves_twins_and_components(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(12 + 9 * seed, 16 + 13 * seed, seed)
    for new in range(len(graph), len(graph) + 12):
        old = rng.randrange(new)
        around = rng.choice([[old], [*graph[old]], [old, *graph[old]]])
        graph.add_node(new)
        graph.add_edges_from((new, other) for other in around)
    verified(nx.disjoint_union(graph, nx.cycle_graph(5)))


@pytest.mark.parametrize("gate", ["cz", "iswap"])
def test_witnesses_of_a_google_circuit(gate):
    powers = variable_graph(generate("grcs", grid="5x5", depth=10, gate=gate))
    graph = nx.empty_graph(powers.num_variables)
    graph.add_edges_from(powers.edges())
    (_, treewidth), _, _ = verified(graph)
    assert treewidth <= nx.approximation.treewidth_min_fill_in(graph)[0]


def test_bad_graphs_and_trees_are_refused():
    for edges in ([(0, 0)], [(0, 3)], [(-1, 0)]):
        with pytest.raises(ValueError, match="two different vertices"):
            graph_widths(3, edges)
    with pytest.raises(ValueError, match="too large"):
        _widths.optimal_order(21, [])
    with pytest.raises(ValueError, match="merge each node"):
        _widths.search_rank_tree(3, [], [[(0, 1), (0, 3)]], 2, 1e3)
