"""Records that came with feynbench never pass for the user's own."""

import shutil
from pathlib import Path

import pytest

import feynbench
from feynbench.harness import compare_results, report_results, run_sweep
from feynbench.harness.recording import store

ROOT = Path(__file__).parents[3]
RELEASE = ROOT / "tests/releases/0.1"
SWEEP = {
    "name": "old",
    "simulators": "feynrank",
    "experiments": {"family": "lrw_iqp", "n": 4, "k": 2},
    "report": {"plots": []},
}


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = shutil.copytree(RELEASE / "results", tmp_path / "results/old")
    (folder / store.SHIPPED).touch()
    return folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_every_committed_folder_is_marked():
    folders = [file.parent for file in (ROOT / "results").glob("*/report")]
    assert folders
    assert [folder.name for folder in folders if not store.is_shipped(folder)] == []


def test_a_run_goes_beside_them_by_default(shipped, caplog):
    before = contents(shipped)
    frame = feynbench.run(SWEEP)
    assert (len(frame), frame.attrs["shipped"]) == (1, False)
    assert Path("out/old/runs.jsonl").exists()
    assert "Yours go to out/old" in caplog.text
    assert contents(shipped) == before


def test_no_run_is_added_to_them(shipped):
    before = contents(shipped)
    with pytest.raises(feynbench.InputError, match="came with feynbench"):
        run_sweep(SWEEP, shipped)
    run_sweep(RELEASE / "sweep.yaml", shipped)
    assert contents(shipped) == before


def test_tables_and_comparisons_say_whose_they_are(shipped, capsys, monkeypatch):
    monkeypatch.setattr("feynbench.harness.results.write_report", lambda *_: None)
    report_results(shipped)
    assert "not by you" in " ".join(capsys.readouterr().out.split())
    notes = compare_results(shipped, RELEASE / "results").notes
    assert sum("not by you" in note for note in notes) == 1
