import json
import os
import platform
from pathlib import Path

import pytest

from feynbench.circuits import InputError
from feynbench.harness import load_results
from feynbench.harness.recording import store

SWEEP = """
simulators: [feynmandd, {name: fake, does: %s}]
experiments: [{family: lrw_iqp, n: [4, 6], k: 2, phases: odd}]
"""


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
    assert len(list(store.read_lines(runs))) == 4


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


def test_results_name_no_host_and_no_folder_unless_asked(sweep, tmp_path):
    frame = sweep(SWEEP % "name_host")
    assert frame["message"][1].startswith(f"OSError: no licence for {frame['host'][0]} in 'licence")
    stored = "".join(file.read_text() for file in (tmp_path / "out").iterdir())
    assert str(tmp_path) not in stored
    assert f"{Path.home()}/" not in stored
    named = sweep(SWEEP % "nothing" + "host_names: true")
    assert named["host"][1] == platform.node() != named["host"][0]


def test_every_task_is_cross_checked_and_shots_are_not_stored(sweep, tmp_path):
    (tmp_path / "bell.qasm").write_text("OPENQASM 2.0; qreg q[3]; h q[0]; cx q[0],q[2];")
    frame = sweep(
        "simulators: [feynmandd, feynrank]\n"
        "experiments: [{files: bell.qasm, task: [amplitude, probability, sample], measured: 2}]"
    )
    assert list(frame["task"][::2]) == ["amplitude", "probability", "sample"]
    assert set(frame["verdict"]) == {"agree"}
    assert (frame["bits"][2], frame["probability"][2]) == ("00.", pytest.approx(0.5))
    assert (frame["shots"][4], frame["distinct_shots"][4]) == (1000, 2)


def test_a_zero_for_a_tiny_amplitude_disagrees(sweep):
    frame = sweep(SWEEP.replace("[4, 6]", "200") % "zero")
    assert frame["log2_abs"][0] < frame["log2_typical"][0] - 30
    assert list(frame["verdict"]) == ["unchecked", "disagree"]


def test_relabelling_changes_the_circuit_and_not_the_answer(sweep):
    frame = sweep(
        "simulators: feynrank\n"
        "experiments: [{family: qaoa, n: 8, p: 1, bits: random, relabel: [false, true]}]"
    )
    assert list(frame["relabel"]) == [False, True]
    assert frame["digest"].is_unique
    assert frame["bits"].is_unique
    assert frame["re"][1] == pytest.approx(frame["re"][0])
    assert frame["im"][1] == pytest.approx(frame["im"][0])


def test_larger_rows_are_skipped_only_while_the_option_is_on(sweep, tmp_path):
    text = (
        "simulators: [{name: fake, does: give_up_from_6}]\n"
        "experiments: [{family: lrw_iqp, n: [5, 7, 6, 8], k: [3, 1]}]\n"
    )
    statuses = ["ok"] * 2 + ["timeout"] * 4 + ["skipped"] * 2
    for _ in range(2):
        assert list(sweep(text + "skip_after_failure: true")["status"]) == statuses
    assert len(list(store.read_lines(tmp_path / "out" / "runs.jsonl"))) == 8
    assert list(sweep(text)["status"][6:]) == ["timeout"] * 2


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
@pytest.mark.parametrize(("memory", "cores"), [("200MB", 2), ("100TB", 1)])
def test_jobs_get_their_own_cores_and_only_memory_that_exists(sweep, memory, cores):
    # With two repeats the first two steps are both runs, so each slot gets one whoever is quicker.
    text = SWEEP.replace("feynmandd, ", "") % "nothing" + "repeats: 2\n"
    frame = sweep(text + f"limits: {{memory: {memory}}}", jobs=2)
    assert set(frame["cpus"]) == {1}
    assert frame["cpu"].nunique() == frame.attrs["provenance"]["jobs"] == cores
