from random import Random

import pytest

from feynbench.harness.checks.samples import Summary, cross_check_samples
from feynbench.harness.checks.shots import summarise_shots


def ghz(rng):
    return rng.choice("01") * 100


def coins(rng):
    return f"{rng.getrandbits(100):0100b}"


def even(rng):
    start = coins(rng)[1:]
    return start + str(start.count("1") % 2)


def lopsided(rng):
    return rng.choice("01") + "0" * 99


def verdicts(samplers, shots=1000):
    summaries = []
    for seed, sampler in enumerate(samplers):
        rng = Random(seed)
        fields = summarise_shots([sampler(rng) for _ in range(shots)])
        summaries.append(Summary(str(seed), (fields["distinct_shots"], *fields["odd_parities"])))
    return cross_check_samples(summaries, 100, shots)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (ghz, coins),
        (ghz, lambda _: "0" * 100),
        (even, coins),
        (lopsided, lambda rng: lopsided(rng)[::-1]),
    ],
)
def test_a_wrong_sampler_is_caught(right, wrong):
    assert verdicts([right, right, wrong]) == ["agree", "agree", "disagree"]


def test_a_match_that_could_hardly_fail_confirms_nothing():
    assert verdicts([coins, coins]) == ["unchecked"] * 2
    assert verdicts([ghz, ghz], shots=10) == ["unchecked"] * 2
