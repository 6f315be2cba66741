import cmath
import random
import signal

import pytest

from feynbench.circuits import Circuit, InputError
from feynbench.generators import generate
from feynbench.simulators import OutOfReachError, Resources
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.feynrank import FeynRank
from support.oracle import likeliest_outcomes_of_the_papers_families


def test_the_papers_families_match_the_state_vector():
    for circuit, bits, expected in likeliest_outcomes_of_the_papers_families():
        found = complex(FeynRank().amplitude(circuit, bits, Resources()).amplitude)
        assert found == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("lrw_iqp", {"n": 600, "k": 2, "phases": "odd"}),
        ("lrw_iqp", {"n": 600, "k": 7, "phases": "odd"}),
        ("linear_network", {"n": 150, "k": 6}),
        ("grcs", {"gate": "iswap", "grid": "5x6", "depth": 12}),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_sums_that_cancel_deeply_match_exact_counts(family, parameters, seed):
    circuit = generate(family, seed=seed, **parameters)
    bits = "0" * circuit.num_qubits
    exact = FeynmanDD().amplitude(circuit, bits, Resources()).amplitude
    found = FeynRank().amplitude(circuit, bits, Resources()).amplitude
    if exact.log2_abs is None:
        assert abs(complex(found)) < 1e-12 * 2 ** (-circuit.num_qubits / 2)
    else:
        ratio = cmath.rect(2 ** (found.log2_abs - exact.log2_abs), found.phase - exact.phase)
        assert ratio == pytest.approx(1, abs=1e-10)


@pytest.mark.parametrize("gate", ["cz", "iswap"])
def test_the_numbering_of_the_qubits_hardly_changes_the_cost(gate):
    circuit = generate("grcs", gate=gate, grid="7x7", depth=24)
    names = random.Random(0).sample(range(49), 49)
    gates = [each._replace(qubits=tuple(names[q] for q in each.qubits)) for each in circuit.gates]
    plans = [FeynRank().plan(each) for each in (circuit, Circuit(49, tuple(gates)))]
    assert plans[0].log2_cost == pytest.approx(plans[1].log2_cost, abs=1.5)
    assert complex(plans[0].run().amplitude) == pytest.approx(
        complex(plans[1].run().amplitude), rel=1e-10
    )


def test_a_seed_gives_one_plan():
    circuit = generate("qaoa", n=60, p=2)
    first, again, other = (FeynRank(seed=seed).plan(circuit) for seed in (1, 1, 2))
    assert first.log2_cost == again.log2_cost != other.log2_cost


def test_a_hopeless_circuit_is_refused_with_its_width_and_cost():
    plan = FeynRank(effort=0.1).plan(generate("grcs", grid="12x12", depth=60))
    assert not plan.within_reach
    with pytest.raises(OutOfReachError, match=rf"width {plan.width} .* 2\^\d+.* years"):
        plan.run()


def test_a_limit_below_the_interpreter_is_a_memory_error():
    with pytest.raises(MemoryError, match="before it computes anything"):
        FeynRank().plan(Circuit(1), resources=Resources(memory_bytes=10**6))


@pytest.fixture
def long_plan(limit_array):
    """Minutes of work in a few megabytes."""
    limit_array(1 << 25)
    return FeynRank(effort=0.002).plan(
        generate("grcs", grid="7x7", depth=36), resources=Resources(threads=2)
    )


def test_progress_rises_and_may_stop_the_contraction(long_plan):
    seen = []

    def report(fraction):
        seen.append(fraction)
        if len(seen) == 4:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        long_plan.run(report)
    assert 0 <= seen[0] < seen[-1] < 1
    assert seen == sorted(seen)


def test_a_signal_stops_the_contraction(long_plan):
    seen = []

    def interrupt_once(fraction):
        if not seen:
            signal.setitimer(signal.ITIMER_REAL, 0.01)
        seen.append(fraction)

    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            long_plan.run(interrupt_once)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert seen[-1] < 0.5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seed": -1}, "seed must be"),
        ({"effort": "much"}, "effort must be"),
        ({"instruction_set": "mmx"}, "Choose from: .*portable"),
        ({"rules": ["twins"]}, "Did you mean 'twin'"),
        ({"caches": [[4, 0]]}, "caches must be"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        FeynRank(**options)


def test_a_long_strip_is_contracted_along_its_length():
    assert FeynRank().plan(generate("grcs", grid="4x1600", depth=12)).width <= 16
