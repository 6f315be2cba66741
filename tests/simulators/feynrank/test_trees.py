"""Whole circuits along trees, against a state vector."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from feynbench.circuits import Circuit, Gate, decompose, inverse
from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import INSTRUCTION_SETS, FeynRank
from support.graph_circuits import layered_circuit
from support.oracle import exact_amplitude
from support.strategies import random_circuit

TOLERANCE = {"double": 1e-12, "single": 3e-5}
CACHES = [(), ((7, 3),), ((10, 5), (7, 0))]


def value(plan):
    return complex(plan.run().amplitude)


@pytest.mark.parametrize("precision", TOLERANCE)
@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
@given(st.integers(0, 2**32), st.integers(5, 12), st.sampled_from(CACHES))
def test_random_circuits_of_all_gates(precision, instruction_set, seed, size, caches):
    circuit = random_circuit(seed, size, 6 * size)
    bits = f"{seed % 2**size:0{size}b}"
    engine = FeynRank(seed, 1, instruction_set, caches=caches, precision=precision, shape="tree")
    expected = exact_amplitude(circuit, bits)
    assert value(engine.plan(circuit, bits)) == pytest.approx(expected, abs=TOLERANCE[precision])


KINDS = [
    ("quantum_volume", {"n": 15, "depth": 10}),
    ("sycamore", {"grid": "4x4", "cycles": 12}),
    ("qaoa", {"n": 16, "p": 4}),
    ("kicked_ising", {"lattice": "grid", "grid": "4x4", "steps": 6, "theta": 0.7}),
    ("grcs", {"grid": "4x4", "depth": 50}),
]


@pytest.fixture(scope="module", params=KINDS, ids=lambda kind: kind[0])
def case(request):
    circuit = generate(request.param[0], **request.param[1])
    return circuit, exact_amplitude(circuit, "0" * circuit.num_qubits)


@pytest.mark.parametrize("precision", TOLERANCE)
def test_each_kind_with_slices_and_threads(case, precision):
    circuit, expected = case
    engine = FeynRank(precision=precision, shape="tree", caches=CACHES[2])
    one, three = (engine.plan(circuit, None, Resources(threads=n), min_slices=4) for n in (1, 3))
    assert one.joins > 0
    assert one.slices == 4
    assert value(one) == value(three) == pytest.approx(expected, rel=10 * TOLERANCE[precision])


def test_a_tree_is_sliced_to_fit(case, limit_array):
    circuit, expected = case
    engine = FeynRank(shape="tree")
    limit_array(room := engine.plan(circuit).predicted_bytes // 3)
    plan = engine.plan(circuit)
    assert plan.predicted_bytes <= room
    assert value(plan) == pytest.approx(expected, rel=1e-11)


def test_large_joins_agree_with_a_line():
    circuit = generate("sycamore", cycles=7)
    plan = FeynRank().plan(circuit, resources=Resources(threads=2))
    assert plan.joins > 0
    assert value(plan) == pytest.approx(value(FeynRank(shape="line").plan(circuit)), rel=1e-10)


def test_a_tree_of_qubits_has_a_narrow_tree():
    circuit = generate("kicked_ising", lattice="tree", n=255, steps=8, theta=0.7)
    assert FeynRank().plan(circuit).width <= 8


@pytest.mark.parametrize("effort", [0, 1])
def test_no_plan_is_wider_than_a_state_vector(effort):
    circuit = layered_circuit(0, 12, 900, 0.3)
    plan = FeynRank(effort=effort).plan(circuit)
    assert plan.vertices > 8192
    assert plan.width <= 12


@pytest.mark.parametrize("shape", ["line", "tree"])
def test_single_precision_neither_overflows_nor_underflows(shape):
    circuit = layered_circuit(3, 9, 400, 0.4)
    result = FeynRank(precision="single", shape=shape, caches=CACHES[1]).plan(circuit).run()
    assert result.details["precision"] == "single"
    assert complex(result) == pytest.approx(exact_amplitude(circuit, "0" * 9), rel=1e-3)


@pytest.mark.parametrize("precision", TOLERANCE)
def test_a_tree_that_cancels_is_contracted_again(precision):
    # Off the diagonal, U†·rx(ε)·U is −i·sin(ε/2)·U†·X·U, which does not cancel.
    forward = generate("quantum_volume", n=8, depth=4).gates

    def around(gate):
        return Circuit(8, (*forward, gate, *inverse(forward)))

    engine = FeynRank(rules=("pinned",), shape="tree", precision=precision)
    result = engine.plan(around(Gate("rx", (0,), (2e-7,))), "10000000").run()
    assert result.details["precision"] == "double-double"
    assert result.details["joins"] > 0
    expected = -1e-7j * exact_amplitude(around(Gate("x", (0,))), "10000000")
    assert complex(result) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("written_out", [False, True])
def test_known_bits_pass_through_classical_gates_without_vertices(written_out):
    rng = np.random.default_rng(0)
    state, gates = [0] * 40, []
    for _ in range(1500):
        *controls, target = map(int, rng.choice(40, rng.integers(1, 4), replace=False))
        gates.append(Gate("c" * len(controls) + "x", (*controls, target)))
        state[target] ^= all(state[control] for control in controls)
    circuit = Circuit(40, tuple(decompose(gates, keep={"cx"}) if written_out else gates))
    bits = "".join(map(str, state))
    plan = FeynRank(rules=()).plan(circuit, bits)
    assert plan.vertices == 0
    assert value(plan) == pytest.approx(1, abs=1e-12)
    assert value(plan.with_bits(bits[::-1])) == 0
