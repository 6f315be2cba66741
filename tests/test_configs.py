"""The shipped sweeps ask what their names promise."""

import csv
from functools import cache
from math import pi
from pathlib import Path

import pytest

from feynbench.generators import generate
from feynbench.harness import load_results, load_sweep, plan_sweep
from feynbench.simulators import Observable, Resources, expectation, load_simulator
from support.reference_files import CIRCUITS, needs_reference_files

ROOT = Path(__file__).parents[1]
SWEEPS = sorted(path.stem for path in (ROOT / "configs").glob("*.yaml"))
# The observables of `utility`, each with its column among the published exact values.
CURVES = {
    "magnetization": "magnetization",
    "weight 10": "weight_10",
    "weight 17": "weight_17",
    "weight 17 kicked": "weight_17_final_kick",
}


@cache
def cases(sweep):
    return plan_sweep(load_sweep(sweep)).cases


def published(observable, theta):
    with (CIRCUITS / "kicked_ising" / "exact.csv").open() as file:
        [row] = [row for row in csv.DictReader(file) if abs(float(row["theta"]) - theta) < 1e-12]
    return float(row[CURVES[observable]])


def utility_value(observable, theta):
    """feynrank's answer to the one case of `utility` with that observable and angle."""
    [case] = [
        case.fields
        for case in cases("utility")
        if case.fields["parameters"].items() >= {"observable": observable, "theta": theta}.items()
    ]
    parameters = {key: value for key, value in case["parameters"].items() if key != "observable"}
    circuit = generate(case["family"], **parameters)
    terms = Observable.parse(case["observable_text"], circuit.num_qubits)
    return complex(expectation(load_simulator("feynrank"), circuit, terms, Resources()))


@pytest.mark.parametrize("name", SWEEPS)
def test_each_sweep_loads_under_its_files_name(name):
    assert load_sweep(name).config.name == name


def test_the_short_paper_sweep_has_the_papers_rows_and_settings():
    paper, short = (load_sweep(name).config for name in ("paper", "paper_short"))
    assert (short.simulators, short.experiments) == (paper.simulators, paper.experiments)


def test_every_row_of_field_has_two_peers_and_meets_qsim_in_its_own_precision():
    for case in cases("field"):
        labels = {run.contender.label for run in case.runs}
        assert "feynrank" in labels
        assert len(labels - {"feynrank", "feynrank single"}) >= 2
        assert ("qsim" in labels) == ("feynrank single" in labels) == (case.fields["qubits"] <= 25)


@pytest.mark.parametrize("name", ["field", "utility"])
def test_no_peer_is_left_out_of_the_race_for_best_peer(name):
    config = load_sweep(name).config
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


@needs_reference_files
@pytest.mark.parametrize("observable", CURVES)
def test_utility_meets_the_published_exact_values(observable):
    theta = 3 * pi / 8
    assert utility_value(observable, theta) == pytest.approx(
        published(observable, theta), abs=1e-10
    )


@needs_reference_files
@pytest.mark.skipif(not (ROOT / "results" / "utility").is_dir(), reason="no results of utility")
def test_the_committed_curves_are_the_published_ones():
    runs = load_results(ROOT / "results" / "utility")
    runs = runs[(runs["label"] == "feynrank") & runs["observable"].isin(CURVES)]
    expected = list(map(published, runs["observable"], runs["theta"]))
    assert len(expected) == 36
    assert list(runs["expectation"]) == pytest.approx(expected, abs=1e-10)
