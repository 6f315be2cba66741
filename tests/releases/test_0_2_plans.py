"""Plans and half-finished checkpoints that release 0.2 saved, against a state vector."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import feynbench
from feynbench.harness.slices import checkpoint
from feynbench.simulators import batch_strings
from support.oracle import exact_amplitude

SAVED = Path(__file__).parent / "0.2" / "plans"
GRCS = feynbench.generate("grcs", grid="3x3", depth=18)
SYCAMORE = feynbench.generate("sycamore", grid="2x3", cycles=4)


@pytest.mark.parametrize(
    ("name", "circuit", "other_bits", "tolerance"),
    [("line", GRCS, "111000111", 1e-14), ("tree", SYCAMORE, "1.01.0", 1e-6)],
)
def test_a_plan_runs_and_its_slices_mean_what_they_did(name, circuit, other_bits, tolerance):
    saved = pickle.loads((SAVED / f"{name}.pickle").read_bytes())
    half = complex((SAVED / f"{name}.half.txt").read_text())
    for plan in (saved, pickle.loads(pickle.dumps(saved))):
        assert complex(plan.run_slices(0, 2).amplitude(0)) == pytest.approx(half, abs=tolerance)
    for plan in (saved, saved.with_bits(other_bits)):
        batch = plan.run_slices()
        for index, string in enumerate(batch_strings(plan.bits)):
            error = abs(batch.amplitude(index) - exact_amplitude(circuit, string))
            assert error < min(tolerance, 10 * batch.rounding_error + 1e-15)


def test_the_checkpoint_of_an_amplitude_goes_on(tmp_path):
    kept = shutil.copytree(SAVED / "one", tmp_path / "kept")
    found = feynbench.amplitude(GRCS, "010110001", checkpoint=kept)
    assert complex(found) == pytest.approx(exact_amplitude(GRCS, "010110001"), abs=1e-14)
    assert (found.details["resumed"], found.rounding_error) == (5 / 16, None)


def test_the_checkpoint_of_a_list_goes_on(tmp_path):
    kept = shutil.copytree(SAVED / "list", tmp_path / "kept")
    strings = ["010110001", "111000111", "000000001"]
    expected = [exact_amplitude(GRCS, string) for string in strings]
    for _ in range(2):
        found = feynbench.amplitudes(GRCS, strings, checkpoint=kept)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14)
    assert (kept / "redone").is_dir()


def test_a_checkpoint_from_a_later_release_is_refused_and_kept(tmp_path, monkeypatch):
    bell = "OPENQASM 3; qubit[2] q; h q[0]; cx q[0], q[1];"
    with monkeypatch.context() as later:
        later.setattr(checkpoint, "FORMAT", checkpoint.FORMAT + 1)
        feynbench.amplitude(bell, checkpoint=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(feynbench.InputError, match="later release"):
        feynbench.amplitude(bell, checkpoint=tmp_path)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}
