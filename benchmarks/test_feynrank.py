"""Each stage of feynrank, and its steps beside a memcpy of the same array."""

import ctypes
from itertools import count

import pytest

from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import INSTRUCTION_SETS, RULES, FeynRank
from feynbench.simulators.native import _rank
from feynbench.simulators.rounding import PRECISIONS

CIRCUITS = {
    "cz_5x5_10": ("grcs", {"grid": "5x5", "depth": 10}),
    "iswap_7x7_24": ("grcs", {"gate": "iswap", "grid": "7x7", "depth": 24}),
    "sycamore_8": ("sycamore", {"cycles": 8}),
    "qaoa_60_2": ("qaoa", {"n": 60, "p": 2}),
    "lrw_iqp_1000": ("lrw_iqp", {"n": 1000, "k": 7, "phases": "odd"}),
    "linear_network_1000": ("linear_network", {"n": 1000, "k": 7}),
}
REDUCTION = _rank.Reduction(rules=RULES, any_bits=False, keeps_offsets=False)
WIDTH = 26


@pytest.fixture(scope="module", params=CIRCUITS)
def circuit(request):
    family, parameters = CIRCUITS[request.param]
    return generate(family, **parameters)


def convert(circuit):
    return _rank.PathSum(circuit.num_qubits, circuit.gates, 0, list)


def reduce(circuit, paths):
    return paths.reduced("0" * circuit.num_qubits, REDUCTION)


@pytest.mark.benchmark(group="feynrank: convert")
def test_convert(benchmark, circuit):
    assert benchmark(convert, circuit).variables > circuit.num_qubits


@pytest.mark.benchmark(group="feynrank: reduce")
def test_reduce(benchmark, circuit):
    paths = convert(circuit)
    assert benchmark(reduce, circuit, paths).vertices < paths.variables


@pytest.mark.benchmark(group="feynrank: search and compile")
def test_search(benchmark, circuit):
    paths, engine = convert(circuit), FeynRank()
    machine = _rank.Machine(
        instruction_set=engine.instruction_set,
        precision=PRECISIONS.index("double"),
        caches=engine.caches,
        bytes=2**33,
        threads=1,
    )
    options = _rank.SearchOptions(reach_s=3600, effort=1, uses=1, min_slices=1, shape="any", seed=0)
    assert benchmark(paths.plan, reduce(circuit, paths), machine, options).within_reach


@pytest.mark.benchmark(group="feynrank: whole plan, sliced into 256 MB")
def test_slice(benchmark):
    circuit = generate("grcs", grid="7x7", depth=32)
    resources = Resources(memory_bytes=256 * 10**6)
    assert benchmark.pedantic(FeynRank().plan, (circuit, None, resources), rounds=2).slices > 1


@pytest.mark.benchmark(group="feynrank: contract")
def test_contract(benchmark, circuit):
    assert benchmark(FeynRank().plan(circuit).run).contract_s > 0


@pytest.fixture(scope="module")
def wide_circuit():
    """The first GRCS circuit of a fixed series whose plan has exactly the wanted width."""
    series = (generate("grcs", grid="7x7", depth=33 + i % 3, seed=i) for i in count())
    return next(each for each in series if FeynRank(shape="line").plan(each).width == WIDTH)


@pytest.mark.benchmark(group=f"width {WIDTH}")
def test_memcpy(benchmark, figures):
    size = 16 << WIDTH
    source, target = ctypes.create_string_buffer(b"x" * size), ctypes.create_string_buffer(size)
    benchmark.pedantic(ctypes.memmove, (target, source, size), rounds=5, warmup_rounds=1)
    assert target[size - 1] == b"x"
    figures["memcpy"] = benchmark.stats["median"]


@pytest.mark.benchmark(group=f"width {WIDTH}")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
def test_wide_line(benchmark, figures, wide_circuit, instruction_set, threads):
    engine = FeynRank(instruction_set=instruction_set, shape="line")
    plan = engine.plan(wide_circuit, resources=Resources(threads=threads))
    assert benchmark.pedantic(plan.run, rounds=3).details["slices"] == 1
    # A narrower step counts as the fraction of a full one that its array is.
    figures[instruction_set, threads] = benchmark.stats["median"] / 2 ** (plan.log2_cost - WIDTH)
