"""feynrank's own plans, in parts, against a state vector."""

import numpy as np
import pytest

import feynbench
from feynbench.simulators import batch_strings
from support.oracle import state_vector

CIRCUIT = feynbench.generate("grcs", grid="3x4", depth=24)


@pytest.fixture(scope="module")
def state():
    return state_vector(CIRCUIT)


def test_one_amplitude_and_its_finished_checkpoint(state, tmp_path):
    first, again = (feynbench.amplitude(CIRCUIT, "01" * 6, checkpoint=tmp_path) for _ in range(2))
    assert complex(first) == pytest.approx(state[int("01" * 6, 2)], abs=1e-13)
    assert first.details["slices"] >= 16
    assert (again, again.details["resumed"]) == (first, 1)


@pytest.mark.parametrize("bits", ["0.10.01101.1", ["01" * 6, "0" * 12, "110" * 4]])
def test_a_batch(state, bits):
    found = feynbench.amplitudes(CIRCUIT, bits, scheduler="local")
    expected = [state[int(string, 2)] for string in batch_strings(bits)]
    np.testing.assert_allclose(np.ravel(found), expected, rtol=0, atol=1e-13)
