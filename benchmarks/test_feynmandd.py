"""Each stage of feynmandd, on the largest of the paper's rows."""

from dataclasses import replace

import pytest

from feynbench.generators import generate
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.feynmandd.exact_sum import exact_sum
from feynbench.simulators.feynmandd.orders import ORDERS
from feynbench.simulators.pathsum import sum_of_powers, trace_paths

CIRCUITS = {
    "iswap_5x5_10": ("grcs", {"gate": "iswap", "grid": "5x5", "depth": 10}),
    "lrw_iqp_40": ("lrw_iqp", {"n": 40, "k": 7, "phases": "odd"}),
    "linear_network_40": ("linear_network", {"n": 40, "k": 7}),
}
MEMORY = 2**32


@pytest.fixture(scope="module", params=CIRCUITS)
def circuit(request):
    family, parameters = CIRCUITS[request.param]
    return generate(family, **parameters)


@pytest.fixture(scope="module")
def plan(circuit):
    return FeynmanDD().plan(circuit, "0" * circuit.num_qubits)


@pytest.mark.benchmark(group="feynmandd: convert")
def test_convert(benchmark, circuit):
    powers = benchmark(lambda: sum_of_powers(trace_paths(circuit), "0" * circuit.num_qubits))
    assert powers.num_variables >= circuit.num_qubits


@pytest.mark.benchmark(group="feynmandd: order")
@pytest.mark.parametrize("order", ["qubit", "search"])
def test_order(benchmark, plan, order):
    assert sorted(benchmark(ORDERS[order], plan.powers)) == sorted(plan.order)


@pytest.mark.benchmark(group="feynmandd: build")
@pytest.mark.parametrize("construction", ["levels", "synthesis"])
def test_build(benchmark, plan, construction):
    if construction == "levels" and not plan.powers.is_quadratic:
        pytest.skip("the level construction takes quadratic sums only")
    diagram = benchmark(replace(plan, construction=construction).build, MEMORY)
    assert diagram.nodes_per_level() == plan.build(MEMORY).nodes_per_level()


@pytest.mark.benchmark(group="feynmandd: count")
def test_count(benchmark, plan):
    assert sum(benchmark(plan.build(MEMORY).counts, MEMORY)) == 2**plan.powers.num_variables


@pytest.mark.benchmark(group="feynmandd: sum the counts")
def test_sum(benchmark, plan):
    counts = plan.build(MEMORY).counts(MEMORY)
    assert abs(complex(benchmark(exact_sum, counts, 0, plan.powers.hadamards))) < 1
