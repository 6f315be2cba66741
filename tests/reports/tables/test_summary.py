import math

from feynbench.reports import summarise
from feynbench.reports.tables.summary import describe_rows


def test_median_of_repeats_then_mean_of_circuits(frame_of):
    times = {0: (1, 2, 90), 1: (10, 10, 70), 2: (30, 30, 30)}
    runs = [{"instance": i, "total_s": t} for i, repeats in times.items() for t in repeats]
    line = summarise(frame_of(*runs, repeats=3)).loc[0, "quimb"]
    assert (line.total_s, line.ok, line.partial) == (14, 9, False)


def test_failed_runs_are_counted_and_left_out_of_the_means(frame_of):
    statuses = ["timeout", "timeout", "out_of_memory", "unsupported", "error"]
    failed = [
        {"instance": i, "status": status, "total_s": 600, "peak_mb": 8000}
        for i, status in enumerate(statuses, 1)
    ]
    line = summarise(frame_of({}, *failed)).loc[0, "quimb"]
    assert (line.total_s, line.peak_mb, line.partial) == (1, 200, True)
    assert (line.timeout, line.out_of_memory, line.unsupported, line.error) == (2, 1, 1, 1)


def test_mean_over_fewer_circuits_than_a_rival_is_partial(frame_of):
    summary = summarise(frame_of({}, {"label": "b"}, {"label": "b", "instance": 1}))
    assert list(summary.loc[0].loc[["quimb", "b"], "not_run"]) == [1, 0]
    assert list(summary.loc[0].loc[["quimb", "b"], "partial"]) == [True, False]


def test_no_finished_run_gives_no_mean(frame_of):
    frame = frame_of({"status": "timeout", "zero": None}).drop(columns=["total_s", "contract_s"])
    assert math.isnan(summarise(frame).loc[0, "quimb"].total_s)
    assert describe_rows(frame).loc[0].answered == 0


def test_circuits_count_once_however_many_runs_they_have(frame_of):
    first = [{"label": label, "gates": 10, "zero": True} for label in "abc"]
    row = describe_rows(frame_of(*first, {"instance": 1, "gates": 20})).loc[0]
    assert (row.gates, row.circuits, row.zeros, row.answered) == (15, 2, 1, 2)


def test_disputed_zero_is_not_counted(frame_of):
    frame = frame_of({"zero": True, "verdict": "disagree"}, {"label": "b", "verdict": "disagree"})
    assert describe_rows(frame).loc[0].zeros == 0
