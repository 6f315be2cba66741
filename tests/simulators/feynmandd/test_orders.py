import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.generators import generate
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.protocol import Resources, UnsupportedError
from support.oracle import exact_amplitude
from support.strategies import random_circuit

ORDERS = ("qubit", "gate", "search", "optimal")


def run(circuit, **options):
    return FeynmanDD(**options).amplitude(circuit, "0" * circuit.num_qubits, Resources())


@pytest.mark.parametrize("names", [("t", "cz", "sw", "iswap"), ("ccz", "cz", "t")])
@pytest.mark.parametrize("seed", range(5))
def test_every_order_gives_the_amplitude_and_a_better_one_is_no_wider(seed, names):
    circuit = random_circuit(seed, num_qubits=5, num_gates=38, names=names)
    results = {order: run(circuit, order=order) for order in ORDERS}
    for result in results.values():
        assert complex(result.amplitude) == pytest.approx(exact_amplitude(circuit, "00000"))
    qubit, gate, search, optimal = (results[order].details["width"] for order in ORDERS)
    assert optimal <= min(search, qubit, gate)
    if "ccz" not in names:  # With CCZ the search minimises another graph's width.
        assert search <= min(qubit, gate)


@pytest.mark.parametrize("seed", range(2))
def test_search_shrinks_a_diagram_with_cubic_terms(seed):
    circuit = generate("linear_network", n=40, k=7, seed=seed)
    assert run(circuit, order="search").details["nodes"] < run(circuit).details["nodes"]


def test_orders_differ_where_they_should():
    # Partners are eight qubits apart, but next to each other in time.
    pairs = [(a, a + 8) for a in range(8)]
    gates = [g for a, b in pairs for g in (Gate("h", (a,)), Gate("h", (b,)), Gate("cz", (a, b)))]
    circuit = Circuit(16, (*gates, *(Gate("h", (qubit,)) for qubit in range(16))))
    details = [run(circuit, order=order).details for order in ORDERS]
    assert [each["width"] for each in details] == [8, 1, 1, 1]
    assert details[0]["nodes"] > 10 * max(each["nodes"] for each in details[1:])


@pytest.mark.parametrize("order", ORDERS)
def test_a_circuit_without_variables(order):
    details = run(Circuit(2), order=order, levels=True).details
    assert (details["width"], details["level_nodes"], details["level_ranks"]) == (0, [1], [0])


@pytest.mark.parametrize("order", ORDERS[:3])
def test_recorded_levels_obey_the_bound_and_reach_it(order):
    details = run(generate("grcs", grid="4x4", depth=12), order=order, levels=True).details
    nodes, ranks = details["level_nodes"], details["level_ranks"]
    assert (sum(nodes), max(ranks)) == (details["nodes"], details["width"])
    assert len(nodes) == details["variables"] + 1
    bounds = [details["modulus"] * 2**rank for rank in ranks]
    assert max(count / bound for count, bound in zip(nodes, bounds, strict=True)) == 1


def test_refusals():
    with pytest.raises(UnsupportedError, match=r"at most 20 variables.*has 21.*'search'"):
        run(generate("lrw_iqp", n=21, k=3, phases="odd"), order="optimal")
    with pytest.raises(InputError, match="Did you mean 'search'"):
        FeynmanDD(order="serch")
    with pytest.raises(InputError, match="true or false"):
        FeynmanDD(levels="all")


def test_a_diagram_that_cannot_fit_names_an_order_that_does():
    circuit = random_circuit(0, 7, 900, ("t", "cx"))
    with pytest.raises(MemoryError, match=r"'gate' has width [67] and fits.*order=gate"):
        run(circuit)
    assert run(circuit, order="gate") == pytest.approx(exact_amplitude(circuit, "0" * 7))
