"""Our answers, and the figures that we quote, are the published ones."""

import csv
import re
from math import pi
from pathlib import Path

import pytest

import feynbench
from feynbench.reports.tables.published import published_figures
from support.oracle import state_vector
from support.shipped_sweeps import utility_value

ROOT = Path(__file__).resolve().parents[2]
# The observables of the sweep `utility`, each with its column among the published exact values.
CURVES = {
    "magnetization": "magnetization",
    "weight 10": "weight_10",
    "weight 17": "weight_17",
    "weight 17 kicked": "weight_17_final_kick",
}


@pytest.mark.parametrize("folder", ["cz_v2", "is_v1"])
def test_a_state_vector_of_googles_files(circuits, reference_amplitudes, folder):
    file = f"grcs/{folder}/inst_4x4_10_0.txt"
    state = state_vector(feynbench.load(circuits / file))
    expected = {bits: value for name, bits, value in reference_amplitudes if name == file}
    assert expected
    assert {bits: state[int(bits, 2)] for bits in expected} == pytest.approx(expected, rel=1e-9)


def test_feynrank_gives_every_amplitude(circuits, reference_amplitudes):
    for file, bits, expected in reference_amplitudes:
        scale = abs(expected) or 2 ** (-len(bits) / 2)
        assert abs(feynbench.amplitude(circuits / file, bits) - expected) <= 1e-9 * scale, file


def test_feynmandd_gives_the_amplitudes_in_its_reach(circuits, reference_amplitudes):
    in_reach = re.compile(r"(4x4|4x5|5x5)_10_|/n[234]0_|wide/")
    rows = [row for row in reference_amplitudes if in_reach.search(row[0])]
    assert len(rows) > 100
    for file, bits, expected in rows:
        found = complex(feynbench.amplitude(circuits / file, bits, simulator="feynmandd"))
        assert found == pytest.approx(expected, rel=1e-9, abs=0), file


@pytest.fixture(scope="module")
def exact_rows(circuits):
    with (circuits / "kicked_ising" / "exact.csv").open() as file:
        return [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]


def exact_value(rows, observable, theta):
    [row] = [row for row in rows if abs(row["theta"] - theta) < 1e-12]
    return row[CURVES[observable]]


def pauli_string(**qubits_of):
    return " ".join(f"{letter}{q}" for letter, qubits in qubits_of.items() for q in qubits)


def test_the_exact_curves_of_the_127_qubit_experiment(exact_rows):
    x, y, z = [37, 41, 52, 56, 57, 58, 62, 79], [75], [38, 40, 42, 63, 72, 80, 90, 91]
    observables = {
        "magnetization": "mean Z",
        "weight_10": pauli_string(X=[13, 29, 31], Y=[9, 30], Z=[8, 12, 17, 28, 32]),
        "weight_17": pauli_string(X=x, Y=y, Z=z),
        "weight_17_final_kick": pauli_string(X=x, Y=z, Z=y),
    }
    assert exact_rows
    for row in exact_rows[::4]:
        for column, observable in observables.items():
            circuit = feynbench.generate(
                "kicked_ising", steps=5, theta=row["theta"], final_kick=column.endswith("kick")
            )
            found = feynbench.expectation(circuit, observable)
            assert found == pytest.approx(row[column], abs=1e-10)


@pytest.mark.parametrize("observable", CURVES)
def test_the_sweep_utility_meets_the_exact_values(exact_rows, observable):
    expected = exact_value(exact_rows, observable, 3 * pi / 8)
    assert utility_value(observable, 3 * pi / 8) == pytest.approx(expected, abs=1e-10)


def test_the_committed_curves_are_the_published_ones(exact_rows):
    runs = feynbench.load_results(ROOT / "results" / "utility")
    runs = runs[(runs["label"] == "feynrank") & runs["observable"].isin(CURVES)]
    expected = [exact_value(exact_rows, run.observable, run.theta) for run in runs.itertuples()]
    assert len(expected) == 36
    assert list(runs["expectation"]) == pytest.approx(expected, abs=1e-10)


def test_the_figures_that_we_quote_are_the_papers(reference):
    rows = list(csv.DictReader((reference / "paper" / "tables.csv").read_text().splitlines()))
    for name, figures in published_figures().groupby("simulator"):
        columns = {"total_s": "total_s", "contract_s": "contract_s", "peak_mb": "mb"}
        if name == "feynmandd":
            columns = {"total_s": "s", "peak_mb": "mb"}
        for field, suffix in columns.items():
            assert list(figures[field]) == [float(row[f"{name}_{suffix}"]) for row in rows]
