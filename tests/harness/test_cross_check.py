"""Verdicts from records that state how accurate they are."""

from math import log2

import pytest

from feynbench.harness.checks.shot_comparison import shots_digest
from feynbench.harness.cross_check import answers_differ, check_case

CASE = {"task": "amplitude", "qubits": 40, "gates": 100, "log2_typical": -20}
CAPPED = {"simulator": "aer", "options": {"method": "mps", "max_bond_dimension": 2}}


def run(value, **fields):
    size = log2(value) if value else None
    plain = {"status": "ok", "simulator": "own", "qubits": 40, "error_bound": 0.0}
    return plain | {"log2_abs": size, "phase": 0.0} | fields


def noise(value, error):
    return run(value, rounding_error=error, imprecise=True)


def verdicts(*runs, case=CASE, side=()):
    labelled = [each | {"label": str(index)} for index, each in enumerate(runs)]
    return [columns["verdict"] for columns in check_case(labelled, case, side)]


@pytest.mark.parametrize(
    "stated",
    [
        {"approximate": True},
        {"error_bound": 0.5},
        CAPPED,
        {"simulator": "aer", "options": {"method": "mps", "truncation_threshold": "1e-3"}},
        {"simulator": "ddsim", "options": {"tolerance": 1e-3}},
        {"simulator": "quimb", "options": {"gate_opts": {"max_bond": 1}}},
    ],
)
def test_approximate_answers_neither_outvote_nor_confirm(stated):
    for value in (0.3, 0.5):
        found = verdicts(run(0.3), run(value, **stated), run(value, **stated))
        assert found == ["unchecked", "approximate", "approximate"]


@pytest.mark.parametrize(
    "stated",
    [
        {"simulator": "aer", "options": {"method": "mps"}},
        {"simulator": "aer", "options": {"method": "mps", "max_bond_dimension": 2**20}},
        {"simulator": "command", "options": {"precision": 5e-6}, "error_bound": 1.5e-6},
        {"approximate": True, "parameters": {"approximate": True}},
    ],
)
def test_these_are_not_approximate(stated):
    assert verdicts(run(0.3), run(0.3, **stated)) == ["agree", "agree"]


def test_a_broken_bound_shows_on_the_answer_that_states_it():
    broken = run(0.5, error_bound=0.1)
    assert verdicts(run(0.3), broken, broken) == ["unchecked", "disagree", "disagree"]
    assert verdicts(run(0.3, error_bound=0.01), broken) == ["disagree"] * 2


def test_the_tolerance_is_ten_rounding_errors():
    right = run(0.3)
    assert verdicts(right, right, run(0.3009, rounding_error=1e-4))[2] == "agree"
    assert verdicts(right, right, run(0.3011, rounding_error=1e-4))[2] == "disagree"
    tiny = {"log2_abs": -2000, "exact": True}
    blurred = run(0, log2_abs=-2000.001, rounding_error=0.0, log2_rounding_error=-2012)
    assert verdicts(run(0, **tiny), blurred) == ["agree"] * 2


def test_noise_neither_confirms_nor_refutes_nor_is_blamed():
    blur = noise(2e-17, 1e-17)
    assert verdicts(blur, blur) == ["unresolved"] * 2
    assert verdicts(run(3e-25, exact=True), blur, blur) == ["unchecked", *["unresolved"] * 2]
    assert verdicts(run(2e-17), blur) == ["unchecked", "unresolved"]
    assert verdicts(run(0.3), blur) == ["unresolved"] * 2
    assert verdicts(run(0.3, error_bound=0.01), blur) == ["approximate", "unresolved"]


def test_noise_is_held_against_what_others_establish():
    blur = noise(2e-17, 1e-17)
    assert verdicts(run(0, exact=True), blur) == ["unchecked", "agree"]
    assert verdicts(run(0.3), run(0.3), blur) == ["agree", "agree", "disagree"]


def test_an_underflow_is_no_zero():
    runs = [noise(0, 2.0**-1022) | {"label": label} for label in "ab"]
    for columns in check_case(runs, CASE):
        assert (columns["verdict"], columns["zero"]) == ("unresolved", False)
        assert columns["only_noise"]


def test_an_expectation_value_that_vanishes_is_no_noise():
    case = CASE | {"task": "expectation", "log2_typical": 0}
    assert verdicts(run(1e-17, rounding_error=1e-16), run(0), case=case) == ["agree"] * 2


def test_one_record_under_two_labels_does_not_confirm_itself():
    assert verdicts(run(0.3, id="a"), run(0.3, id="a")) == ["unchecked"] * 2


def test_a_changed_approximate_answer_is_noticed_between_sweeps():
    first, second = (run(value, label=str(value), **CAPPED) for value in (0.3, 0.5))
    assert answers_differ(first, second, CASE)
    assert not answers_differ(first, first, CASE)


@pytest.mark.parametrize(
    ("peers", "expected"),
    [([CAPPED], "unchecked"), ([], "unchecked"), ([{"simulator": "aer"}], "disagree")],
)
def test_a_stored_witness_counts_only_if_its_runs_are_exact(peers, expected):
    summary = {"distinct_shots": 1, "odd_parities": [0], "kept_shots": ["0"]}
    sampler, case = run(0, **summary), CASE | {"task": "sample", "shots": 1}
    weighing = {"status": "ok", "check": "cross_entropy", "of_shots": shots_digest(sampler)}
    weighing |= {"witness": "aer", "batch_re": [0.0], "batch_im": [0.0]}
    weighing |= {"batch_size": 1, "batch_exponent": 0, "error_bound": 0.0}
    others = [run(0, **summary, **peer) for peer in peers]
    assert verdicts(sampler, *others, case=case, side=[weighing])[0] == expected
