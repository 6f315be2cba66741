"""feynrank's own plans, in parts, against a state vector."""

import numpy as np
import pytest

import feynbench
from feynbench.harness.slices.run import _Attempt
from feynbench.harness.slices.work import NoAnswerError
from feynbench.schema.names import Status
from feynbench.simulators import batch_strings
from support import finely_sliced
from support.cancelling import weak_kicks
from support.exact_state import ExactState, true_error
from support.oracle import state_vector

CIRCUIT = feynbench.generate("grcs", grid="3x4", depth=24)
FINE = f"{finely_sliced.__file__}:FinelySliced"


@pytest.fixture(scope="module")
def state():
    return state_vector(CIRCUIT)


def test_one_amplitude_and_its_finished_checkpoint(state, tmp_path):
    first, again = (feynbench.amplitude(CIRCUIT, "01" * 6, checkpoint=tmp_path) for _ in range(2))
    assert complex(first) == pytest.approx(state[int("01" * 6, 2)], abs=1e-13)
    assert first.details["slices"] > 1
    assert (again, again.details["resumed"]) == (first, 1)


@pytest.mark.parametrize("bits", ["0.10.01101.1", ["01" * 6, "0" * 12, "110" * 4]])
def test_a_batch(state, bits):
    found = feynbench.amplitudes(CIRCUIT, bits, scheduler="local")
    expected = [state[int(string, 2)] for string in batch_strings(bits)]
    np.testing.assert_allclose(np.ravel(found), expected, rtol=0, atol=1e-13)


def test_a_list_resumes_with_its_open_qubits(state, tmp_path):
    strings = [f"{n % 4:02b}0110{n % 61:06b}" for n in range(200)] + ["1" * 12]
    first, again = (feynbench.amplitudes(CIRCUIT, strings, checkpoint=tmp_path) for _ in range(2))
    np.testing.assert_allclose(first, [state[int(s, 2)] for s in strings], rtol=0, atol=1e-13)
    np.testing.assert_array_equal(again, first)


@pytest.mark.parametrize("precision", ["single", "double", "double-double"])
def test_parts_that_cancel_keep_their_digits(precision, tmp_path):
    circuit, bits = weak_kicks()
    first, resumed = (
        feynbench.amplitude(circuit, bits, FINE, checkpoint=tmp_path, precision=precision)
        for _ in range(2)
    )
    assert first.details["slices"] > 2
    error = true_error(first, ExactState(circuit).amplitude(bits))
    assert error <= 10 * first.rounding_error < 1e-8 * abs(first)
    assert (resumed, resumed.rounding_error) == (first, first.rounding_error)
    assert (resumed.details["resumed"], resumed.details["precision"]) == (1, "double-double")


def test_only_the_strings_that_lack_digits_are_done_again(tmp_path):
    circuit, bits = weak_kicks()
    state, strings = ExactState(circuit), ["000000", bits, "100000"]
    found = feynbench.amplitudes(circuit, strings, checkpoint=tmp_path)
    for value, string in zip(found, strings, strict=True):
        error = true_error(value, state.amplitude(string))
        assert error <= min(10 * found.rounding_error, 1e-6 * abs(value))


def test_a_second_try_that_fails_leaves_the_first_answer_marked(tmp_path, monkeypatch):
    def refuse_a_second_plan(self):
        if "precision" in self._question.program.options_json:
            raise NoAnswerError(Status.TIMEOUT, "out of reach")
        return plan(self)

    plan = _Attempt._plan
    monkeypatch.setattr(_Attempt, "_plan", refuse_a_second_plan)
    circuit, bits = weak_kicks()
    with pytest.warns(feynbench.RoundingWarning, match="precision=double-double"):
        found = feynbench.amplitude(circuit, bits, FINE, checkpoint=tmp_path)
    assert true_error(found, ExactState(circuit).amplitude(bits)) <= 10 * found.rounding_error
