import numpy as np
import pytest

import feynbench
from feynbench.harness.recording import store
from feynbench.harness.side_jobs.likely import GibbsTask, ShotTask
from feynbench.simulators import Resources, UnsupportedError, load_simulator
from support.oracle import state_vector

SWEEP = """
simulators: [feynrank%s]
experiments: [{files: c.qasm, bits: likely, relabel: [false, true]}]
"""


@pytest.mark.parametrize("qubits", [9, 40])
def test_a_likely_outcome_is_drawn_once_and_asked_of_every_simulator(sweep, tmp_path, qubits):
    (tmp_path / "c.qasm").write_text(f"OPENQASM 3; qubit[{qubits}] q; x q[0]; x q[3]; h q[8];")
    before = sweep(SWEEP % "")
    after = sweep(SWEEP % ", feynmandd" + "limits: {time: 1h30m}")
    assert before["bits"][0][:8] == "10010000"
    assert list(after["bits"]) == [bits for bits in before["bits"] for _ in range(2)]
    assert list(after["re"]) == pytest.approx([0.5**0.5] * 4)
    assert list(after["total_s"][::2]) == list(before["total_s"])
    assert (set(after["drawn"]), set(after["verdict"])) == ({"exactly"}, {"agree"})
    assert len(list(store.read_lines(tmp_path / "out" / store.DRAWS))) == 1


def test_without_a_draw_nothing_runs_until_the_limits_allow_one(sweep, tmp_path):
    (tmp_path / "c.qasm").write_text("OPENQASM 3; qubit[2] q; x q[0];")
    failed = sweep(SWEEP % "" + "limits: {memory: 1MB}")
    assert (set(failed["status"]), set(failed["drawn"])) == ({"skipped"}, {"failed"})
    assert "no likely outcome could be drawn" in failed["message"][0]
    assert list(sweep(SWEEP % "")["re"]) == pytest.approx([1, 1])


@pytest.mark.parametrize(
    "task", [ShotTask, lambda seed: GibbsTask(seed, 4), lambda seed: GibbsTask(seed, 2)]
)
def test_draws_follow_the_circuits_distribution(task):
    circuit = feynbench.load("OPENQASM 3; qubit[4] q; ry(0.6) q; x q[1]; cx q[0], q[1];")
    chances = abs(state_vector(circuit).reshape([2] * 4)) ** 2
    engine = load_simulator("feynrank")
    draws = [task(seed).call(engine, circuit, Resources()).bits for seed in range(100)]
    assert np.max(chances) == pytest.approx(0.69, abs=0.01)
    assert 55 <= draws.count("0100") <= 83


def test_a_search_that_finds_no_likely_outcome_says_so():
    circuit = feynbench.load("OPENQASM 3; qubit[30] q; x q;")
    with pytest.raises(UnsupportedError, match="only improbable outcomes"):
        GibbsTask(0, 1).call(load_simulator("feynrank"), circuit, Resources())
