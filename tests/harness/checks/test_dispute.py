from math import log2, pi

import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.harness.checks.dispute import cross_check
from feynbench.harness.checks.numbers import Claim
from feynbench.harness.checks.typical import log2_typical_answer

AGREE, DISAGREE, UNCHECKED = ["agree"] * 2, ["disagree"] * 2, ["unchecked"] * 2
UNRESOLVED = ["unresolved"] * 2


@pytest.mark.parametrize(
    ("qubits", "size"), [(2, -1), (100, -50), (100, log2(2e-18)), (2200, -1100)]
)
def test_wrong_answers_are_caught_at_every_scale(qubits, size):
    right = Claim("a", size, 0.7)
    for wrong in [(None, 0), (size, -0.7), (size, 0.701), (size + 0.001, 0.7)]:
        assert cross_check([right, Claim("b", *wrong)], -qubits / 2) == (DISAGREE, False)
    assert cross_check([right, Claim("b", size + 1e-10, 0.7)], -qubits / 2) == (AGREE, False)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ((None, 0), (None, 0), (AGREE, True)),
        ((None, 0, 0, True), (log2(1e-25), 2), (AGREE, True)),
        ((None, 0, 0, True), (-30, 2), (DISAGREE, False)),
        ((None, 0), (log2(1e-25), 2), (UNRESOLVED, False)),
        ((-80, 1), (-83, 2), (UNRESOLVED, False)),
        ((-20, 1), (-21, 2, 1e-3), (UNCHECKED, False)),
        ((-80, 1), (-80, 1), (AGREE, False)),
        ((None, 0), (-30, 0), (DISAGREE, False)),
        ((-20, pi), (-20, -pi), (AGREE, False)),
        ((-1, 0), (-1, 0.01, 0.0051), (AGREE, False)),
        ((-1, 0), (-1, 0.01, 0.0049), (DISAGREE, False)),
    ],
)
def test_zeros_branch_cuts_and_error_bounds_at_40_qubits(first, second, expected):
    assert cross_check([Claim("a", *first), Claim("b", *second)], -20) == expected


def test_far_below_the_noise_floor_only_the_same_value_confirms():
    exact, right = Claim("a", -750, 1, exact=True), Claim("b", -750, 1)
    zeros, wrong = [Claim("c", None, 0), Claim("d", None, 0)], Claim("e", -750, -1)
    assert cross_check([exact, right, wrong], -500) == ([*AGREE, "disagree"], False)
    assert cross_check([exact, *zeros], -500) == (["unchecked", *DISAGREE], False)
    assert cross_check([right, *zeros], -500) == (["unresolved"] * 3, False)


def test_two_underflows_confirm_nothing():
    assert cross_check([Claim("a", None, 0), Claim("b", None, 0)], -1100) == (UNCHECKED, False)


def test_the_minority_disagrees_however_often_it_repeats_itself():
    answers = [Claim("a", -1, 0), Claim("b", -1, 0), *[Claim("c", -1, 1)] * 3]
    assert cross_check(answers, -1)[0] == AGREE + ["disagree"] * 3


def test_a_loose_answer_does_not_hide_a_conflict():
    answers = [Claim("a", -1, 0), Claim("b", -1, 1), Claim("c", -1, 0, 1.0)]
    assert cross_check(answers, -1)[0] == [*DISAGREE, "unchecked"]


def test_a_simulator_cannot_confirm_itself_but_can_contradict_itself():
    assert cross_check([Claim("a", -1, 0)] * 2, -1)[0] == ["unchecked"] * 2
    assert cross_check([Claim("a", -1, 0), Claim("a", -1, 1)], -1)[0] == DISAGREE


def test_the_typical_amplitude_of_a_ghz_state_does_not_shrink():
    ghz = [Gate("h", (0,)), *(Gate("cx", (0, qubit)) for qubit in range(1, 100))]
    assert log2_typical_answer(Circuit(100, ghz)) == -0.5
    assert log2_typical_answer(Circuit(2, [Gate("h", (0,)), Gate("h", (1,))] * 5)) == -1


def test_answers_that_cannot_confirm_each_other_still_outvote_a_wrong_one():
    answers = [Claim("a", None, 0), Claim("b", -80, 1), Claim("c", -10, 0)]
    assert cross_check(answers, -20)[0] == [*UNRESOLVED, "disagree"]
