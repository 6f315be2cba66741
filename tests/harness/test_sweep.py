import json

import pytest

from feynbench.circuits import InputError
from feynbench.harness import load_results, load_sweep, plan_sweep, run_sweep, store

SWEEP = """
simulators: [feynmandd, {name: fake, does: %s}]
experiments: [{family: lrw_iqp, n: [4, 6], k: 2, phases: odd}]
"""


@pytest.fixture
def sweep(fake, tmp_path):
    def run(text, **keywords):
        (tmp_path / "sweep.yaml").write_text(text)
        run_sweep(plan_sweep(load_sweep(tmp_path / "sweep.yaml")), tmp_path / "out", **keywords)
        return load_results(tmp_path / "out")

    return run


def test_the_frame_joins_runs_cases_widths_and_verdicts(sweep):
    frame = sweep(SWEEP % "nothing")
    assert list(frame["label"]) == ["feynmandd", "fake"] * 2
    assert list(frame["n"]) == list(frame["qubits"]) == [4, 4, 6, 6]
    assert list(frame["row"]) == [0, 0, 1, 1]
    assert frame["parameters"][0] == {"n": 4, "k": 2, "phases": "odd"}
    assert set(frame["status"]) == {"ok"}
    assert set(frame["verdict"]) == {"agree"}
    assert frame["treewidth"].notna().all()
    assert frame["nodes"][0] > 0
    assert frame.attrs["sweep"]["limits"] == {"time_s": 600, "memory_bytes": 8 * 10**9}
    assert "numpy" in frame.attrs["provenance"]["versions"]


def test_a_second_sweep_does_only_what_is_missing(sweep, tmp_path):
    before = sweep(SWEEP % "nothing")
    runs = tmp_path / "out" / "runs.jsonl"
    runs.write_bytes(runs.read_bytes()[:-40])
    assert load_results(tmp_path / "out").attrs["pending"] == 1
    after = sweep(SWEEP % "nothing")
    assert list(after["total_s"] == before["total_s"]) == [True, True, True, False]
    assert len(list(store.read_records(runs))) == 4


def test_a_raised_limit_reruns_what_hit_the_old_one(sweep):
    before = sweep(SWEEP % "burst" + "limits: {memory: 90MB}")
    assert list(before["status"]) == ["ok", "out_of_memory"] * 2
    after = sweep(SWEEP % "burst")
    assert set(after["status"]) == {"ok"}
    assert list(after["total_s"] == before["total_s"]) == [True, False] * 2


def test_failures_are_recorded_without_paths_and_retried_on_request(sweep, tmp_path):
    sweep(SWEEP % "throw")
    sweep(SWEEP % "throw", retry=["error"])
    lines = (tmp_path / "out" / "runs.jsonl").read_text().splitlines()
    assert len(lines) == 6
    assert 'File "fake_simulator.py"' in json.loads(lines[-1])["message"]


def test_a_folder_takes_one_sweep_at_a_time(sweep, tmp_path):
    with store.locked(tmp_path / "out"), pytest.raises(InputError, match="another sweep"):
        sweep(SWEEP % "nothing")
