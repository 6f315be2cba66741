"""The committed results open in this version, and are fit to publish."""

import re
from pathlib import Path

import pytest

from feynbench.harness import load_results

FOLDERS = sorted(
    path.parent for path in (Path(__file__).parents[1] / "results").glob("*/runs.jsonl")
)
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@each_folder
def test_every_run_is_there_and_none_failed_or_disagrees(folder):
    frame = load_results(folder)
    assert frame.attrs["pending"] == 0
    assert frame["id"].nunique() == len((folder / "runs.jsonl").read_text().splitlines())
    assert "error" not in set(frame["status"])
    assert {"agree"} <= set(frame["verdict"]) <= {"agree", "unchecked"}


@each_folder
def test_no_host_name_and_no_absolute_path(folder):
    assert load_results(folder)["host"].dropna().str.fullmatch("host-[0-9a-f]{8}").all()
    for file in folder.glob("*.json*"):
        assert not re.search(r"""["'\s]/\w+/""", file.read_text()), file.name
