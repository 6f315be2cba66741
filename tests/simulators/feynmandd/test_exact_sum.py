import cmath
import random
from math import log2, pi, sqrt

import pytest

from feynbench.simulators.feynmandd.exact_sum import exact_sum
from feynbench.simulators.pathsum.gate_rules import TURN

MODULI = [2, 4, 6, 8, 12, 16, 24, 32, 48, 96]


@pytest.mark.parametrize("modulus", MODULI)
def test_a_huge_common_part_changes_nothing(modulus):
    rng = random.Random(modulus)
    counts = [rng.randrange(100) for _ in range(modulus)]
    total = sum(count * cmath.exp(2j * pi * j / modulus) for j, count in enumerate(counts))
    expected = total * cmath.exp(2j * pi * 7 / TURN) / sqrt(8)
    amplitude = exact_sum([count + 3**4000 for count in counts], constant=7, hadamards=3)
    assert complex(amplitude) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("modulus", [6, 24, 96])
def test_three_roots_in_balance_give_exactly_zero(modulus):
    counts = [5**300 * (j % (modulus // 3) == 1) for j in range(modulus)]
    assert exact_sum(counts).mantissa == 0


def test_cancellation_between_independent_roots():
    # (√2 − 1)^k = a + b√2, and √2 = ω_8 + ω_8^7.
    a, b = 1, 0
    for _ in range(4000):
        a, b = 2 * b - a, a - b
    amplitude = exact_sum([a, 0, 0, -b, 0, -b, 0, 0])
    assert amplitude.log2_abs == pytest.approx(4000 * log2(sqrt(2) - 1), abs=1e-10)
    assert amplitude.phase == 0
