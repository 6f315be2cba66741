"""A plan as a value: open qubits, other bits, ranges of slices, and pickling."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from feynbench.circuits import GATES, Circuit, Gate, InputError
from feynbench.circuits.gates import GateKind
from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.batch import batch_strings
from feynbench.simulators.feynrank import FeynRank
from support.oracle import exact_amplitude, state_vector
from support.strategies import random_circuit

CLIFFORD_T = ("h", "s", "t", "x", "cx", "cz", "ccx", "swap")


def values(batch):
    return np.array(batch.values) * 2.0**batch.exponent


def expected(circuit, bits):
    state = state_vector(circuit).reshape(-1)
    return [state[int(string, 2)] for string in batch_strings(bits)]


@pytest.mark.parametrize("shape", ["line", "tree"])
@pytest.mark.parametrize("uses", [1, 10])
@given(st.integers(0, 2**32), st.integers(0, 80), st.text("01.", min_size=7, max_size=7), st.data())
def test_open_qubits_and_other_bits(shape, uses, seed, length, bits, data):
    circuit = random_circuit(seed, 7, length, CLIFFORD_T if seed % 2 else tuple(GATES))
    plan = FeynRank(shape=shape).plan(circuit, bits, min_slices=1 + seed % 4, uses=uses)
    for _ in range(3):
        assert values(plan.run_slices()) == pytest.approx(expected(circuit, bits), abs=1e-12)
        bits = "".join(c if c == "." else data.draw(st.sampled_from("01")) for c in bits)
        plan = plan.with_bits(bits)


def test_other_bits_need_no_search(monkeypatch):
    circuit = generate("grcs", grid="4x4", depth=20)
    plan = FeynRank().plan(circuit, "0" * 16, uses=8)
    monkeypatch.setattr(plan._planner, "_search", None)
    for bits in ("1" * 16, "0110" * 4, "0001" * 4):
        assert plan.with_bits(bits).run() == pytest.approx(exact_amplitude(circuit, bits))


@pytest.mark.parametrize("precision", ["double", "single"])
def test_the_slices_of_a_pickled_plan_add_up(precision):
    circuit, bits = generate("sycamore", grid="3x4", cycles=8), "01.0110..101"
    plan = FeynRank(precision=precision, shape="tree").plan(circuit, bits, min_slices=8)
    copy = pickle.loads(pickle.dumps(plan))
    assert (copy.slices, copy.width, copy.log2_cost) == (8, plan.width, plan.log2_cost)
    assert list(values(copy.run_slices(2, 5))) == list(values(plan.run_slices(2, 5, threads=2)))
    parts = [values(copy.run_slices(*each)) for each in ((0, 1), (1, 1), (1, 6), (6, 8))]
    assert sum(parts) == pytest.approx(expected(circuit, bits), abs=1e-7)
    other = "10.1001..010"
    assert values(copy.with_bits(other).run_slices()) == pytest.approx(
        expected(circuit, other), abs=1e-7
    )


@pytest.mark.parametrize(
    "strings",
    [["010110"], ["000000", "111111", "000000", "101010"], ["001100", "011100", "001101"]],
)
def test_a_list_of_strings(strings):
    circuit = random_circuit(5, 6, 50)
    batch = FeynRank().amplitudes(circuit, strings, Resources())
    assert values(batch) == pytest.approx(expected(circuit, strings), abs=1e-13)


def test_ten_open_qubits_cost_little_more_than_one_amplitude():
    circuit = generate("grcs", grid="7x7", depth=28)
    one, batch = (FeynRank().plan(circuit, "." * count + "0" * (49 - count)) for count in (0, 10))
    assert batch.predicted_s < 4 * one.predicted_s


def test_mistakes_are_named():
    plan = FeynRank().plan(random_circuit(0, 3, 9), "0.1")
    with pytest.raises(InputError, match="same qubits open"):
        plan.with_bits(".01")
    with pytest.raises(InputError, match="not within the plan's 1 slices"):
        plan.run_slices(0, 2)
    with pytest.raises(InputError, match="run_slices"):
        plan.run()
    with pytest.raises(MemoryError, match="Open at most"):
        FeynRank().plan(Circuit(60), "." * 60)


def test_a_gate_without_a_rule_raises(monkeypatch):
    monkeypatch.setitem(GATES, "new", GateKind(2, 0, GATES["cz"].matrix))
    circuit = Circuit(2, (Gate("new", (0, 1)),))
    with pytest.raises(NotImplementedError, match="'new'"):
        FeynRank().plan(circuit)
    monkeypatch.setattr("feynbench.simulators.feynrank.planner._expand", lambda gate: [gate])
    with pytest.raises(NotImplementedError, match="no rule for the gate 'new'"):
        FeynRank().plan(circuit)
