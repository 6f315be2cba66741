from math import pi
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from feynbench.circuits import GATES, Circuit, Gate
from feynbench.circuits.matrix_gates import params_from_angles
from feynbench.simulators.feynrank import RULES, FeynRank
from support.graph_circuits import graph_circuit
from support.oracle import exact_amplitude, unitary
from support.strategies import circuits_with_bits, random_circuit

RULE_SETS = [(), *((rule,) for rule in RULES), RULES]
RING = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
ANGLES = [0.3, 0.9, 1.1, 2.0, 2.6]


def value(plan):
    return complex(plan.run().amplitude)


@pytest.mark.parametrize("name", GATES)
def test_every_entry_of_every_gate(name):
    size = GATES[name].num_qubits
    gate = Gate(name, tuple(range(size)), params_from_angles(name, Random(1).random))
    matrix = unitary(Circuit(size, (gate,)))
    for column in range(2**size):
        flips = [Gate("x", (q,)) for q, bit in enumerate(f"{column:0{size}b}") if bit == "1"]
        circuit = Circuit(size, (*flips, gate))
        found = [value(FeynRank().plan(circuit, f"{row:0{size}b}")) for row in range(2**size)]
        assert found == pytest.approx(matrix[:, column], abs=1e-14)


@pytest.mark.parametrize("rules", RULE_SETS, ids=lambda rules: "+".join(rules) or "none")
@given(circuits_with_bits(max_qubits=5, max_gates=25))
def test_each_rule_keeps_the_amplitude_of_circuits(rules, case):
    plan = FeynRank(rules=rules).plan(*case)
    assert value(plan) == pytest.approx(exact_amplitude(*case), abs=1e-12)


@st.composite
def graph_circuits(draw):
    """Small dense graphs, in which twins, leaves and Clifford weights are all common."""
    size = draw(st.integers(2, 6))
    edges = [(u, v) for v in range(size) for u in range(v) if draw(st.booleans())]
    angle = st.sampled_from([0, pi / 2, pi, -pi / 2, pi / 4, 0.4, 2.2, -0.4])
    circuit = graph_circuit(edges, [draw(angle) for _ in range(size)])
    return circuit, draw(st.text("01", min_size=size, max_size=size))


@pytest.mark.parametrize("rule", RULES)
@given(graph_circuits())
def test_each_rule_keeps_the_amplitude_of_graphs_and_raises_no_width(rule, case):
    plan = FeynRank(rules=("pinned", rule), effort=0).plan(*case)
    assert value(plan) == pytest.approx(exact_amplitude(*case), abs=1e-13)
    assert plan.width <= FeynRank(rules=("pinned",), effort=0).plan(*case).width


@pytest.mark.parametrize(
    ("rule", "edges", "angle"),
    [
        ("isolated", [], 0.5),
        ("local_complement", [(5, 0), (5, 2)], pi / 2),
        ("pivot", [(5, 0), (5, 2)], pi),
        ("leaf", [(5, 0)], 0.5),
        ("twin", [(5, 1), (5, 4)], 0.5),
        ("twin", [(5, 1), (5, 4), (5, 0)], 0.5),
    ],
)
def test_each_rule_removes_its_vertex(rule, edges, angle):
    circuit = graph_circuit([*RING, *edges], [*ANGLES, angle])
    assert FeynRank(rules=("pinned",)).plan(circuit).vertices == 6
    plan = FeynRank(rules=("pinned", rule)).plan(circuit)
    assert plan.vertices == 5
    assert value(plan) == pytest.approx(exact_amplitude(circuit, "0" * 6), abs=1e-14)


def test_a_clifford_circuit_reduces_to_nothing():
    circuit = random_circuit(0, 60, 3000, ("s", "x", "y", "cx", "cz", "iswap", "sx"))
    assert FeynRank().plan(circuit).vertices == 0


def test_components_are_contracted_apart():
    rings = [(u * 3 + ring, v * 3 + ring) for u, v in RING for ring in range(3)]
    plan = FeynRank(effort=0).plan(graph_circuit(rings, [a for a in ANGLES for _ in range(3)]))
    assert plan.width == 2
    assert value(plan) == pytest.approx(exact_amplitude(graph_circuit(RING, ANGLES), "00000") ** 3)
