"""Whole circuits in too little memory, against a state vector."""

import pickle

import numpy as np
import pytest

from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import FeynRank
from support.brickwork import doped_brickwork
from support.graph_circuits import layered_circuit
from support.oracle import state_vector

CIRCUITS = {
    "brickwork": lambda: doped_brickwork(16, 50),
    "dense": lambda: layered_circuit(1, 16, 3, 0.5),
    "grcs": lambda: generate("grcs", grid="4x4", depth=28),
    "sycamore": lambda: generate("sycamore", grid="4x4", cycles=9),
    "qaoa": lambda: generate("qaoa", n=16, p=3),
}


@pytest.fixture(scope="module", params=CIRCUITS)
def case(request):
    circuit = CIRCUITS[request.param]()
    return circuit, state_vector(circuit)


@pytest.mark.parametrize("shape", ["any", "line", "tree"])
def test_a_quarter_of_the_memory_gives_the_same_amplitudes(case, shape, limit_array):
    (circuit, state), engine = case, FeynRank(shape=shape, caches=())
    room = min(16 << engine.plan(circuit).width, 1 << 18) // 4
    limit_array(room)
    plan = pickle.loads(pickle.dumps(engine.plan(circuit, None, Resources(time_s=5), uses=3)))
    assert plan.slices > 1
    assert plan.predicted_bytes <= room
    for bits in ("0" * 16, "0110" * 4, "1" * 16):
        assert plan.with_bits(bits).run() == pytest.approx(state[int(bits, 2)], abs=1e-13)


def test_ranges_of_parity_slices_add_up_with_open_qubits():
    circuit = CIRCUITS["brickwork"]()
    plan = FeynRank(shape="line").plan(circuit, "01" * 7 + "..", min_slices=16)
    assert plan.parities
    parts = [plan.run_slices(*ends) for ends in ((0, 3), (3, 9), (9, plan.slices))]
    total = sum(np.array(part.values) * 2.0**part.exponent for part in parts)
    assert total == pytest.approx(state_vector(circuit)[int("01" * 7 + "00", 2) :][:4], abs=1e-13)


@pytest.mark.parametrize("circuit", [doped_brickwork(56, 160), generate("sycamore", cycles=12)])
def test_one_seed_gives_one_plan_on_any_number_of_threads(circuit, limit_array):
    limit_array(4e8)
    engine = FeynRank(effort=0.02)
    one, two = (engine.plan(circuit, None, Resources(count, time_s=1e9)) for count in (1, 2))
    assert one.slices > 1
    assert (one.log2_cost, one.slices, one.joins) == (two.log2_cost, two.slices, two.joins)


@pytest.mark.parametrize("family", [("grcs", {"depth": 28}), ("sycamore", {"cycles": 8})])
def test_slices_for_a_checkpoint_add_under_a_tenth(family):
    circuit = generate(family[0], grid="7x7", **family[1])
    whole = FeynRank().plan(circuit)
    parts = FeynRank().plan_in_parts(circuit, "0" * 49, Resources(), parts=16, workers=2)
    assert parts.slices >= 2
    assert 2**parts.log2_cost < 1.1 * 2**whole.log2_cost
