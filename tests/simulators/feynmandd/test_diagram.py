import random
import signal
from itertools import combinations, product

import pytest

from feynbench.simulators.native._diagram import build_by_levels, build_by_synthesis

MEMORY = 10**9


def random_polynomial(seed, degrees):
    rng = random.Random(seed)
    size, modulus, density = rng.randrange(10), rng.choice([2, 4, 6, 8, 24]), rng.random() / 2
    linear = [rng.choice([0, modulus // 2, rng.randrange(modulus)]) for _ in range(size)]
    candidates = [p for degree in degrees for p in combinations(range(size), degree)]
    products = [p for p in candidates if rng.random() < density ** (len(p) - 1)]
    return modulus, linear, products, rng.sample(range(size), size)


def truth_table(modulus, linear, products, order):
    values = []
    for bits in product((0, 1), repeat=len(order)):
        ones = {variable for variable, bit in zip(order, bits, strict=True) if bit}
        signs = sum(ones.issuperset(p) for p in products)
        values.append((sum(linear[v] for v in ones) + modulus // 2 * signs) % modulus)
    return tuple(values)


def cut_rank(edges, left):
    """log2 of the number of distinct sums of rows, by enumeration."""
    span = {frozenset()}
    for vertex in left:
        row = {w for edge in edges if vertex in edge for w in edge if w not in left}
        span |= {vector ^ row for vector in span}
    return len(span).bit_length() - 1


@pytest.mark.parametrize(
    ("build", "degrees"), [(build_by_levels, [2]), (build_by_synthesis, [2, 3])]
)
def test_nodes_and_counts_are_those_of_the_truth_table(build, degrees):
    for seed in range(80):
        polynomial = random_polynomial(seed, degrees)
        table, diagram = truth_table(*polynomial), build(*polynomial, MEMORY)
        assert diagram.counts(MEMORY) == [table.count(j) for j in range(polynomial[0])]
        subfunctions, nodes = {table}, []
        for _ in polynomial[3]:
            halves = [(f[: len(f) // 2], f[len(f) // 2 :]) for f in subfunctions]
            nodes.append(sum(low != high for low, high in halves))
            subfunctions = {half for pair in halves for half in pair}
        assert diagram.nodes_per_level() == [*nodes, len(subfunctions)]


def test_both_constructions_give_the_same_diagram():
    for seed in range(200):
        polynomial = random_polynomial(seed, [2])
        one, other = build_by_levels(*polynomial, MEMORY), build_by_synthesis(*polynomial, MEMORY)
        assert one.terminals == other.terminals
        for level in range(len(polynomial[3])):
            assert one.children(level) == other.children(level)


@pytest.mark.parametrize("build", [build_by_levels, build_by_synthesis])
def test_a_level_has_at_most_modulus_times_two_to_the_cut_rank_nodes(build):
    for seed in range(80):
        modulus, _, edges, order = polynomial = random_polynomial(seed, [2])
        for level, nodes in enumerate(build(*polynomial, MEMORY).nodes_per_level()):
            assert nodes <= modulus * 2 ** cut_rank(edges, order[:level])


def test_synthesis_of_a_very_deep_diagram():
    size = 100_000
    diagram = build_by_synthesis(2, [1] * size, [], range(size), MEMORY)
    assert sum(diagram.nodes_per_level()) == 2 * size + 1


@pytest.mark.parametrize("build", [build_by_levels, build_by_synthesis])
def test_a_signal_stops_a_long_construction(build):
    edges = [(v, v + 13) for v in range(500 - 13)]
    fractions = []
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        # list.append runs no Python code, so only the kernel's own check can see the signal.
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
            build(24, [1] * 500, edges, range(500), MEMORY, fractions.append)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert len(fractions) < 40  # A whole construction polls more than twice as often.


@pytest.mark.parametrize(
    ("polynomial", "fault"),
    [
        ((3, [0], [], [0]), "modulus"),
        ((2, [0, 0], [], [0, 0]), "each variable once"),
        ((2, [0, 0], [(0, 2)], [0, 1]), "unknown variable"),
        ((2, [0, 0], [(1, 1)], [0, 1]), "repeats"),
        ((2, [0, 0, 0], [(0, 1, 2)], [0, 1, 2]), "not quadratic"),
    ],
)
def test_a_malformed_polynomial_is_refused(polynomial, fault):
    with pytest.raises(ValueError, match=fault):
        build_by_levels(*polynomial, MEMORY)
