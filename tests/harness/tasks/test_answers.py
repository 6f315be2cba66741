import math

import numpy as np
import pytest

from feynbench.harness.tasks.answers import batch_answer, folded
from feynbench.simulators import Batch, PackedValues


def test_a_large_batch_is_folded_so_that_any_wrong_value_shows():
    values = list(np.random.default_rng(0).normal(size=50) + 0j)
    right = np.array(folded(values, size=8))
    assert len(right) == 8
    for place in range(50):
        wrong = [*values[:place], values[place] + 1, *values[place + 1 :]]
        assert np.abs(folded(wrong, size=8) - right).max() == pytest.approx(7**-0.5)
    assert np.abs(folded(values[8:16] + values[:8] + values[16:], size=8) - right).max() > 0.01


@pytest.mark.parametrize(
    "kind", [list, lambda z: np.array(z, np.complex64), lambda z: PackedValues(np.array(z))]
)
def test_a_batch_of_any_kind_is_recorded_unless_a_value_is_not_finite(kind):
    answer = batch_answer(Batch(kind([1 + 2j, -0.5j]), exponent=-3), 2, keeps_values=False)
    assert (answer.batch_re, answer.batch_im, answer.batch_exponent) == ([1, 0], [2, -0.5], -3)
    with pytest.raises(ArithmeticError, match="not a finite number"):
        batch_answer(Batch(kind([1j, complex(0, math.nan)])), 2, keeps_values=True)
