import pytest

from feynbench.harness import load_sweep, plan_sweep
from feynbench.harness.checks.witnesses import witnesses
from feynbench.simulators import SIMULATORS


@pytest.mark.skipif(not SIMULATORS["aer"].installed, reason="Aer is not installed")
def test_only_a_simulator_that_is_known_to_be_exact_is_a_witness():
    capped = {"name": "aer", "label": "capped", "method": "mps", "max_bond_dimension": 2}
    rows = {"family": "grcs", "grid": "5x5", "depth": 4, "task": "sample"}
    sweep = {"simulators": [capped, {"name": "aer", "method": "mps"}], "experiments": [rows]}
    (case,) = plan_sweep(load_sweep(sweep)).cases
    whole = case.runs[1].contender
    assert witnesses(case, [])["aer"].program == whole.program
    assert "aer" not in witnesses(case, [{"label": whole.label, "approximate": True}])
