"""The shipped sweeps ask what their names promise."""

from math import pi
from pathlib import Path

import pytest

from feynbench.harness import load_results
from support.shipped_sweeps import cases, loaded, utility_value

ROOT = Path(__file__).parents[1]
SWEEPS = sorted(path.stem for path in (ROOT / "configs").glob("*.yaml"))


@pytest.mark.parametrize("name", SWEEPS)
def test_each_sweep_loads_under_its_files_name(name):
    assert loaded(name).config.name == name


def test_the_short_paper_sweep_has_the_papers_rows_and_settings():
    paper, short = (loaded(name).config for name in ("paper", "paper_short"))
    assert (short.simulators, short.experiments) == (paper.simulators, paper.experiments)


def test_every_row_of_field_has_two_peers_and_meets_qsim_in_its_own_precision():
    for case in cases("field"):
        labels = {run.contender.label for run in case.runs}
        assert "feynrank" in labels
        assert len(labels - {"feynrank", "feynrank single"}) >= 2
        assert ("qsim" in labels) == ("feynrank single" in labels) == (case.fields["qubits"] <= 25)


@pytest.mark.parametrize("name", ["field", "utility"])
def test_no_peer_is_left_out_of_the_race_for_best_peer(name):
    config = loaded(name).config
    peers = {column.label for column in config.simulators if column.name != "feynrank"}
    [race] = [each for each in config.report["speedups"] if each["name"] == "best peer"]
    assert set(race["against"]) == peers


@pytest.mark.parametrize(
    ("observable", "theta", "value"),
    [
        ("magnetization", 0.0, 1),
        ("weight 10", pi / 2, 1),
        ("weight 17", pi / 2, -1),
        ("weight 17 kicked", pi / 2, -1),
    ],
)
def test_the_observables_of_utility_are_stabilizers_at_the_clifford_angles(
    observable, theta, value
):
    """A Pauli string with one wrong letter or qubit would have the value 0."""
    assert utility_value(observable, theta) == pytest.approx(value, abs=1e-10)


@pytest.mark.parametrize("observable", ["weight 10", "weight 17"])
def test_utility_meets_its_committed_curves(observable):
    """`make test-reference` compares those curves with the published ones."""
    runs = load_results(ROOT / "results" / "utility").query("label == 'feynrank'")
    theta = 3 * pi / 8
    [stored] = runs["expectation"][(runs["observable"] == observable) & (runs["theta"] == theta)]
    assert abs(stored) > 1e-3
    assert utility_value(observable, theta) == pytest.approx(stored, abs=1e-10)
