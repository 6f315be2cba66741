import json
import resource
import signal
import subprocess

import pytest

from feynbench.circuits import InputError
from feynbench.harness import load_results
from feynbench.harness.recording import store

SWEEP = """
simulators: [{name: fake, does: wait_at_6, pid_file: '%s'}]
experiments: [{family: lrw_iqp, n: [4, 5, 6, 7], k: 2}]
repeats: 3
"""
SMALL = "simulators: feynmandd\nexperiments: [{family: lrw_iqp, n: [4, 5], k: 2}]\n"


def lines(tmp_path):
    return [json.loads(line) for line in (tmp_path / "out/runs.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_killed_sweep_loses_and_doubles_nothing(sweep, command, tmp_path, eventually, number):
    text = SWEEP % (tmp_path / "pid")
    (tmp_path / "sweep.yaml").write_text(text)
    with subprocess.Popen(
        [*command, "run", "sweep.yaml", "--out", "out"],
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        eventually((tmp_path / "pid").exists)
        process.send_signal(number)
    before = lines(tmp_path)
    assert len(before) == 6
    with (tmp_path / "out/runs.jsonl").open("a") as file:
        file.write('{"format": 1, "id": "ab')
    assert list(sweep(text)["status"]) == ["ok"] * 12
    assert (lines(tmp_path)[:6], len(lines(tmp_path))) == (before, 12)


def test_a_full_disk_stops_the_sweep_and_keeps_its_records(sweep, command, tmp_path):
    text = SMALL + "repeats: 10"
    (tmp_path / "sweep.yaml").write_text(text)
    result = subprocess.run(
        [*command, "run", "sweep.yaml", "--out", "out"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000)),
    )
    assert result.returncode == 1
    assert "runs.jsonl: cannot write" in result.stderr
    assert "Traceback" not in result.stderr
    before = lines(tmp_path)
    assert 0 < len(before) < 20
    sweep(text)
    assert (lines(tmp_path)[: len(before)], len(lines(tmp_path))) == (before, 20)


def test_an_edit_reruns_what_changed_and_the_frame_follows_the_config(sweep, tmp_path):
    before = sweep(SMALL)
    after = sweep(SMALL.replace("4, 5", "6, 4"))
    assert list(after["n"]) == [6, 4]
    assert after["total_s"][1] == before["total_s"][0]
    assert len(lines(tmp_path)) == 3


def test_a_changed_version_gives_a_warning(sweep, tmp_path, monkeypatch, caplog):
    sweep(SMALL)
    assert "versions or hardware" not in caplog.text
    monkeypatch.setattr("platform.python_version", lambda: "4.0.0")
    frame = sweep(SMALL.replace("4, 5", "4, 5, 6"))
    assert "versions or hardware differ" in caplog.text
    (difference,) = frame.attrs["provenance"]["differences"]
    assert difference.endswith("/ 4.0.0")
    assert sweep(SMALL, retry=["ok"]).attrs["provenance"]["differences"] == []


def test_a_later_format_is_refused_and_left_as_it_is(sweep, tmp_path):
    sweep(SMALL)
    store.append_line(tmp_path / "out/runs.jsonl", {"format": 2})
    before = {file: file.read_bytes() for file in (tmp_path / "out").iterdir()}
    for action in (lambda: sweep(SMALL + "seed: 1"), lambda: load_results(tmp_path / "out")):
        with pytest.raises(InputError, match=r"runs\.jsonl:3: a later version"):
            action()
    assert {file: file.read_bytes() for file in (tmp_path / "out").iterdir()} == before
