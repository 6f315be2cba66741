"""Ceilings on the operations of a plan, so that a worse search fails. No time is measured.

Each is about half a bit above the worst of three seeds.
"""

import pytest

from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import FeynRank
from support.brickwork import doped_brickwork

CEILINGS = [
    ("grcs", {"grid": "7x7", "depth": 28}, 27.5),
    ("grcs", {"grid": "10x10", "depth": 20}, 26.0),
    ("grcs", {"gate": "iswap", "grid": "7x7", "depth": 24}, 26.2),
    ("sycamore", {"cycles": 8}, 30.3),
    ("sycamore", {"grid": "4x5", "cycles": 14}, 27.2),
    ("quantum_volume", {"n": 36, "depth": 5}, 25.5),
    ("qaoa", {"n": 60, "p": 2}, 24.7),
    ("qaoa", {"n": 22, "p": 5}, 27.6),
    ("kicked_ising", {"lattice": "eagle", "steps": 5, "theta": 0.7, "final_kick": True}, 29.5),
    ("kicked_ising", {"lattice": "tree", "n": 127, "steps": 8, "theta": 0.7}, 19.0),
    ("linear_network", {"n": 200, "k": 12}, 16.7),
    ("lrw_iqp", {"n": 200, "k": 12, "phases": "odd"}, 19.9),
]


@pytest.mark.parametrize(("family", "parameters", "log2_ceiling"), CEILINGS)
def test_the_plan_is_no_dearer_than_its_ceiling(family, parameters, log2_ceiling):
    plan = FeynRank().plan(generate(family, **parameters), None, Resources(memory_bytes=8 * 10**9))
    assert plan.log2_cost <= log2_ceiling


@pytest.mark.parametrize(
    ("circuit", "room", "effort", "log2_ceiling"),
    [
        (doped_brickwork(54, 150), 4e8, 0.3, 36.9),
        (generate("sycamore", cycles=16), 1e9, 0.04, 60.0),
    ],
    ids=["parities", "sycamore"],
)
def test_a_plan_beyond_memory_is_no_dearer_either(circuit, room, effort, log2_ceiling, limit_array):
    limit_array(room)
    plan = FeynRank(effort=effort).plan(circuit, None, Resources(time_s=1e12))
    assert plan.predicted_bytes <= room
    assert plan.log2_cost <= log2_ceiling
