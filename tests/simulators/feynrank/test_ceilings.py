"""Ceilings on the operations of a plan, so that a worse search fails. No time is measured.

Each is about half a bit above the worst of three seeds.
"""

import pytest

from feynbench.generators import generate
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import FeynRank

CEILINGS = [
    ("grcs", {"grid": "7x7", "depth": 28}, 27.5),
    ("grcs", {"grid": "10x10", "depth": 20}, 26.0),
    ("grcs", {"gate": "iswap", "grid": "7x7", "depth": 24}, 26.2),
    ("sycamore", {"cycles": 8}, 30.3),
    ("sycamore", {"grid": "4x5", "cycles": 14}, 27.2),
    ("quantum_volume", {"n": 36, "depth": 5}, 25.5),
    ("qaoa", {"n": 60, "p": 2}, 25.9),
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
