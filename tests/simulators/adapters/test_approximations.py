import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.simulators import Resources, amplitudes, expectation, sample
from support.conformance import load_installed
from support.oracle import state_vector

WEAK = Circuit(2, [Gate("rxx", (0, 1), (0.02,))])


@pytest.mark.parametrize(
    ("name", "options", "approximates"),
    [
        ("aer", {"method": "mps"}, False),
        ("aer", {"method": "mps", "max_bond_dimension": 2}, False),
        ("aer", {"method": "mps", "max_bond_dimension": 1}, True),
        ("aer", {"method": "mps", "truncation_threshold": 0.01}, True),
        ("ddsim", {}, False),
        ("ddsim", {"tolerance": 0.05}, True),
        ("quimb", {"optimize": "greedy"}, False),
        ("quimb", {"optimize": "greedy", "gate_opts": {"cutoff": 0.1}}, True),
    ],
)
def test_a_setting_that_changes_the_state_says_so(name, options, approximates):
    simulator = load_installed(name, **options)
    batch = amplitudes(simulator, WEAK, "..", Resources())
    found = [complex(batch.amplitude(index)) for index in range(4)]
    assert (found != pytest.approx(list(state_vector(WEAK)), abs=1e-9)) == approximates
    shots = sample(simulator, WEAK, 1, 0, Resources())
    for answer in (batch, shots, expectation(simulator, WEAK, "Z0", Resources())):
        assert answer.details.get("approximate", False) == approximates
