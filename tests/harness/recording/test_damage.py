"""A damaged results folder gives the whole result or says what is wrong, and loses nothing."""

import json
import shutil
from pathlib import Path

import pytest

from feynbench.circuits import InputError
from feynbench.harness import load_results, plan_sweep, run_sweep
from feynbench.harness.recording import store
from feynbench.harness.recording.journal import Journal
from feynbench.harness.recording.reading import recorded_cases

RELEASE = Path(__file__).parents[2] / "releases/0.1/results"
SWEEP = {
    "limits": {"memory": "500MB"},
    "simulators": "feynrank",
    "experiments": {"family": "qaoa", "n": [4, 6], "p": 1, "bits": "likely"},
}
CUTS = {
    "mid-line": lambda text: text[:-40],
    "at a line's end": lambda text: b"".join(text.splitlines(keepends=True)[:-1]),
    "empty": lambda _: b"",
    "missing": lambda _: None,
    "zeros": lambda text: text[:20] + bytes(20) + text[40:],
    "not UTF-8": lambda text: text.replace(b"a", b"\xff", 1),
}
FILES = [store.RUNS, store.WIDTHS, store.DRAWS, store.CASES, store.SWEEP, store.PROVENANCE]


@pytest.fixture(scope="module")
def plan():
    return plan_sweep(SWEEP)


@pytest.fixture(scope="module")
def whole(plan, tmp_path_factory):
    run_sweep(plan, folder := tmp_path_factory.mktemp("whole"))
    return folder


@pytest.fixture
def folder(whole, tmp_path):
    return shutil.copytree(whole, tmp_path / "out")


def cut(path, how):
    text = CUTS[how](path.read_bytes())
    path.unlink()
    if text is not None:
        path.write_bytes(text)


def complaint(folder, caplog):
    caplog.clear()
    try:
        list(recorded_cases(folder))
    except InputError as error:
        return str(error)
    return caplog.text


@pytest.mark.parametrize("how", CUTS)
@pytest.mark.parametrize("name", FILES)
def test_a_cut_is_named_and_only_what_it_took_is_done_again(plan, folder, caplog, name, how):
    assert not complaint(folder, caplog)
    cut(folder / name, how)
    assert name in complaint(folder, caplog)
    pending = Journal(plan, folder, (), host_names=False).pending
    assert {job.file for job in pending} == {name} & set(store.RECORD_FILES)
    assert len(pending) <= (2 if how in ("empty", "missing") else 1)
    if name in (store.CASES, store.SWEEP):
        assert not complaint(folder, caplog)


def test_resuming_mends_the_folder_and_keeps_what_it_cannot_read(plan, folder, caplog):
    before = load_results(folder)
    cut(folder / store.RUNS, "zeros")
    (folder / store.PROVENANCE).write_text(provenance := '{"format": 1, "setups": null}')
    damaged = (folder / store.RUNS).read_bytes().splitlines(keepends=True)[0]
    assert len(load_results(folder)) == 1
    run_sweep(plan, folder)
    assert list(load_results(folder)["total_s"] == before["total_s"]) == [False, True]
    assert (folder / "runs.jsonl.damaged").read_bytes() == damaged
    assert (folder / "provenance.json.damaged").read_text() == provenance
    assert "runs.jsonl" not in complaint(folder, caplog)


@pytest.mark.parametrize(
    ("name", "key", "value", "message"),
    [
        (store.RUNS, "total_s", "fast", ':1: a damaged record: total_s is "fast", not a number'),
        (store.RUNS, "log2_abs", None, "log2_abs is null"),
        (store.RUNS, "id", [], "id is [], not text"),
        (store.RUNS, "format", "1", "not a record of format 1. Correct that line"),
        (store.WIDTHS, "widths", {"treewidth": []}, "widths.treewidth is []"),
        (store.DRAWS, "bits", 101, "bits is 101, not a bit string"),
        (store.CASES, "runs", [{"id": "a"}], "runs[0].label is missing. Run the sweep again"),
        (store.CASES, "experiment", 3, "has no experiment 3"),
        (store.SWEEP, "limits", None, "limits is null, not an object"),
        (store.SWEEP, "report", {"plots": 7}, "report: "),
        (store.PROVENANCE, "setups", {"a": 1}, "versions of 2 runs are unknown"),
    ],
)
def test_a_wrong_type_is_named(folder, caplog, name, key, value, message):
    text = (folder / name).read_text()
    first, *others = text.splitlines() if name.endswith("l") else [text]
    (folder / name).write_text("\n".join([json.dumps(json.loads(first) | {key: value}), *others]))
    assert name in (said := complaint(folder, caplog))
    assert message in said


@pytest.mark.parametrize("name", [store.CASES, store.RUNS, store.WIDTHS])
def test_a_cut_shows_in_the_folder_of_an_earlier_release(tmp_path, caplog, name):
    folder = shutil.copytree(RELEASE, tmp_path / "old")
    assert not complaint(folder, caplog)
    cut(folder / name, "at a line's end")
    assert name in complaint(folder, caplog)


def test_a_list_that_has_lost_entries_is_named(tmp_path, caplog):
    folder = shutil.copytree(RELEASE, tmp_path / "old")
    runs = list(store.read_lines(folder / store.RUNS))
    next(run for run in runs if run["task"] == "sample")["odd_parities"] = []
    store.write_whole(folder / store.RUNS, runs)
    assert "odd_parities differs in length" in complaint(folder, caplog)


@pytest.mark.parametrize("name", [store.SWEEP, store.PROVENANCE])
def test_a_later_format_is_not_taken_for_damage(plan, folder, name):
    (folder / name).write_text('{"format": 2}')
    with pytest.raises(InputError, match="a later version"):
        run_sweep(plan, folder)
    assert (folder / name).read_text() == '{"format": 2}'
