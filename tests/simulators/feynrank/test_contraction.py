import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from feynbench.circuits import Circuit, Gate
from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import INSTRUCTION_SETS, FeynRank
from support.graph_circuits import graph_circuit, layered_circuit
from support.oracle import exact_amplitude

# Tiny caches make small circuits take every path of the blocking.
CACHES = [(), ((5, 0),), ((6, 4),), ((8, 5), (5, 0))]
SMALL_CACHES = ((14, 5), (10, 0))


@st.composite
def wide_cases(draw, max_qubits=11):
    size = draw(st.integers(2, max_qubits))
    layers, density = draw(st.integers(2, 6)), draw(st.sampled_from([0.15, 0.5]))
    circuit = layered_circuit(draw(st.integers(0, 2**32)), size, layers, density)
    return circuit, draw(st.text("01", min_size=size, max_size=size))


def value(plan):
    return complex(plan.run().amplitude)


@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
@given(wide_cases(), st.sampled_from([0, 1]))
def test_every_instruction_set_and_blocking_matches_the_state_vector(instruction_set, case, effort):
    expected = exact_amplitude(*case)
    for caches in CACHES:
        engine = FeynRank(instruction_set=instruction_set, caches=caches, effort=effort)
        assert value(engine.plan(*case)) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
@pytest.mark.parametrize("seed", range(12))
def test_sliced_equals_unsliced(instruction_set, seed, limit_array):
    circuit, bits = layered_circuit(seed, 9 + seed % 3, 3, 0.5), f"{seed * 37:011b}"
    bits = bits[-circuit.num_qubits :]
    engine = FeynRank(instruction_set=instruction_set)
    whole = engine.plan(circuit, bits)
    limit_array(room := 16 << max(4, whole.width - 1 - seed % 3))
    sliced = engine.plan(circuit, bits)
    assert whole.slices == 1 < sliced.slices
    assert sliced.predicted_bytes <= room
    assert value(sliced) == pytest.approx(value(whole), abs=1e-14)
    assert value(sliced) == pytest.approx(exact_amplitude(circuit, bits), abs=1e-13)


@pytest.fixture(scope="module")
def past_the_caches():
    circuit = layered_circuit(1, 19, 5, 0.3)
    return circuit, exact_amplitude(circuit, "0" * 19)


@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
def test_threads_do_not_change_a_bit(instruction_set, past_the_caches):
    circuit, expected = past_the_caches
    engine = FeynRank(instruction_set=instruction_set, caches=SMALL_CACHES)
    plans = [engine.plan(circuit, resources=Resources(threads=count)) for count in (1, 3)]
    assert plans[0].width >= 17
    assert value(plans[0]) == value(plans[1]) == pytest.approx(expected, rel=1e-11)


def test_a_narrow_peak_never_leaves_the_buffers():
    circuit = generate("grcs", gate="iswap", grid="7x7", depth=24)
    blocked, plain = (
        FeynRank(caches=caches, shape="line").plan(circuit) for caches in (((13, 4),), ())
    )
    assert blocked.predicted_bytes < 16 << blocked.sliced_width <= plain.predicted_bytes
    assert value(blocked) == pytest.approx(value(plain), rel=1e-11)


def test_slices_are_blocked_and_threaded_too(past_the_caches, limit_array):
    circuit, expected = past_the_caches
    limit_array(13 << 19)
    plan = FeynRank(caches=SMALL_CACHES, shape="line").plan(circuit, None, Resources(threads=2))
    assert plan.slices > 1
    assert plan.sliced_width >= 16
    assert value(plan) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
@pytest.mark.parametrize("angle", [0.3, 2.9])
def test_a_long_line_neither_overflows_nor_underflows(instruction_set, angle):
    # The sum over a ring is the trace of a power of its transfer matrix.
    size = 6000
    ring = graph_circuit([(v, (v + 1) % size) for v in range(size)], [angle] * size)
    transfer = np.array([[1, 1], [1, -1]]) @ np.diag([1, cmath.exp(1j * angle)]) / 2
    small, large = sorted(np.linalg.eigvals(transfer), key=abs)
    rest = cmath.rect(1, size * cmath.phase(large)) * (1 + (small / large) ** size)
    found = FeynRank(instruction_set=instruction_set).plan(ring).run().amplitude
    assert found.log2_abs == pytest.approx(size * math.log2(abs(large)) + math.log2(abs(rest)))
    assert cmath.rect(1, found.phase) == pytest.approx(rest / abs(rest), abs=1e-9)


def test_a_deep_circuit_is_undone_by_its_inverse():
    forward = layered_circuit(2, 5, 2000, 0.4).gates
    backward = [Gate(name, on, tuple(-a for a in angles)) for name, on, angles in forward[::-1]]
    plan = FeynRank(rules=("pinned",)).plan(Circuit(5, (*forward, *backward)))
    assert value(plan) == pytest.approx(1, abs=1e-10)
