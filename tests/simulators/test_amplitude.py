import cmath
import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

from feynbench.simulators import Amplitude, Result

VALUE = 0.375 + 0.5j


@pytest.mark.parametrize("number", [Amplitude(3 + 4j, -3), Result(Amplitude(6 + 8j, -4), 0.1)])
def test_an_answer_works_as_a_complex(number):
    assert (abs(number), number.real, number.imag) == (0.625, 0.375, 0.5)
    assert (2 * number - 1, 1 / number, -number) == (2 * VALUE - 1, 1 / VALUE, -VALUE)
    assert number * number.conjugate() == 0.625**2
    assert number == VALUE == number != 0
    assert number in {VALUE}
    assert (f"{number:.3f}", str(number)) == (f"{VALUE:.3f}", str(VALUE))
    assert cmath.phase(number) == number.phase
    assert np.array([number, number]).dtype == complex
    for twin in (pickle.loads(pickle.dumps(number)), copy.deepcopy(number), replace(number)):
        assert (complex(twin), vars(twin)) == (VALUE, vars(number))
    with pytest.raises(TypeError, match="not real"):
        float(number)


def test_a_value_below_a_double_is_kept():
    tiny = Amplitude(1, -1100)
    assert tiny
    assert Result(tiny)
    assert tiny == Amplitude(4, -1102) != Amplitude(1, -1101)
    assert (complex(tiny), str(tiny)) == (0, "(0.5+0j) * 2^-1099")
    assert Amplitude(0j, -2000) == Amplitude(0j)
