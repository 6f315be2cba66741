"""Our time is 2 s on each circuit, unless a test says otherwise."""

import pytest

from feynbench.reports import build_tables, write_report
from feynbench.reports.formats.macros import latex_macros
from feynbench.reports.tables.best_peer_table import result_text
from feynbench.reports.tables.speedups import speedups

TIMEOUT = {"status": "timeout", "total_s": 601.0, "time_limit_s": 600.0}
NO_MEMORY, CRASH, WRONG = {"status": "out_of_memory"}, {"status": "error"}, {"verdict": "disagree"}
REPORT = {
    "speedups": [{"name": "best", "of": "ours", "against": ["a", "b"], "best": "row"}],
    "plots": [],
}


@pytest.fixture
def race(frame_of):
    """A frame from rows, which give each simulator's seconds or failure on each circuit."""

    def build(*rows, missing=()):
        runs = [
            {"row": index, "parameters": {"n": 10 + index}, "label": label, "instance": instance}
            | (run if isinstance(run, dict) else {"total_s": run})
            for index, row in enumerate(rows)
            for label, circuits in ({"ours": [2] * len(row["a"])} | row).items()
            for instance, run in enumerate(circuits)
        ]
        columns = [{"label": each, "missing": each in missing} for each in ("ours", "a", "b")]
        frame = frame_of(*runs, simulators=columns, experiments=[{}], report=REPORT)
        frame.attrs["pending"] = len(missing)
        return frame

    return build


@pytest.mark.parametrize(
    ("row", "peer", "standing", "text"),
    [
        ({"a": [10], "b": [6]}, "b", "wins", "3.00× faster"),
        ({"a": [0.5], "b": [60]}, "a", "losses", "4.00× slower"),
        ({"a": [1, 11], "b": [9, 1]}, "b", "wins", "2.50× faster"),
        ({"a": [TIMEOUT], "b": [8]}, "b", "wins", "4.00× faster"),
        ({"a": [TIMEOUT], "b": [NO_MEMORY]}, None, "wins", "≥300× faster"),
        ({"a": [TIMEOUT | {"total_s": 20}], "b": [TIMEOUT]}, None, "wins", "≥10.0× faster"),
        ({"a": [TIMEOUT | {"total_s": 1}], "b": [TIMEOUT]}, None, "wins", "alone finished"),
        # A peer that failed once still counts, if it is the one against which we do worst.
        ({"a": [4, TIMEOUT], "b": [500, 500]}, "a", "wins", "≥151× faster"),
        ({"a": [1, {"status": "unsupported"}], "b": [8, 8]}, "a", "losses", "2.00× slower"),
        ({"a": [1, TIMEOUT | {"total_s": 1}], "b": [8, 8]}, "a", "undecided", "undecided"),
        ({"a": [0.1, TIMEOUT | {"total_s": 0.1}], "b": [1, 1]}, "b", "losses", "2.00× slower"),
        ({"a": [WRONG], "b": [8]}, "b", "wins", "4.00× faster"),
        ({"a": [CRASH], "b": [8]}, "b", "undecided", "at most 4.00× faster"),
        ({"a": [CRASH], "b": [TIMEOUT]}, None, "undecided", "undecided"),
        ({"a": [{"status": "unsupported"}]}, None, "undecided", "undecided"),
        ({"a": [{"status": "skipped"}]}, None, "undecided", "peers skipped"),
        ({"ours": [WRONG], "a": [9]}, "a", "losses", "wrong answer"),
        ({"ours": [2, TIMEOUT], "a": [500, 500]}, "a", "losses", "timed out"),
        ({"ours": [TIMEOUT], "a": [TIMEOUT]}, None, "undecided", "timed out"),
    ],
)
def test_a_row(race, row, peer, standing, text):
    (match,) = speedups(race(row))[0].matches.values()
    assert (match.best and match.best.label, match.standing) == (peer, standing)
    assert result_text(match, "total") == text


def test_a_missing_peer_leaves_losses_standing_and_no_win(race):
    frame = race({"a": [20]}, {"a": [1]}, {"a": [TIMEOUT]}, missing=["b"])
    times, *_, table = build_tables(frame)
    results, failures = ([cell.text for cell in table.columns[i].cells] for i in (2, -1))
    assert results == ["at most 10.0× faster", "2.00× slower", "undecided"]
    assert failures == ["b (N)", "b (N)", "a (T), b (N)"]
    assert "Of 3 rows, ours wins 0 and loses 1; 2 are undecided." in table.notes
    assert all("Not installed: b." in each.notes for each in (times, table))
    assert [cell.text for cell in times.columns[-1].cells] == ["1N"] * 3
    assert r"{demo/speedup/best/geomean}{0.500\feynbenchpartial{}}" in latex_macros(frame)


def test_the_table_for_a_readme_has_wins_losses_and_precisions(race, tmp_path):
    single = {"total_s": 0.5, "precision": "single"}
    write_report(race({"a": [16], "b": [TIMEOUT]}, {"a": [3], "b": [single]}), tmp_path)
    grid, notes = (tmp_path / "best.md").read_text().split("\n\n")
    assert grid.splitlines()[2:] == [
        "| n = 10 | 2.00 | 8.00× faster | a | 16.0 | b (T) |",
        "| n = 11 | 2.00 | **4.00× slower** | b (single) | 0.500 |  |",
    ]
    assert notes.startswith("Bounded-rank IQP. Times are in seconds")
    assert "ours wins 1 and loses 1." in notes
    assert "b ran in single precision." in notes
    assert r"{demo/speedup/best/geomean}{1.41}" in (tmp_path / "macros.tex").read_text()


def test_rows_that_differ_only_in_their_experiment_have_names_of_their_own(race):
    frame = race({"a": [1]}, {"a": [1]})
    frame = frame.assign(parameters=[{"n": 4}] * len(frame), experiment=frame["row"])
    names = [cell.text for cell in build_tables(frame)[-1].columns[0].cells]
    assert names == ["experiment 1", "experiment 2"]
