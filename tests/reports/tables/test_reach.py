from feynbench.reports import build_tables
from feynbench.reports.formats.macros import latex_macros


def test_reach_is_the_largest_row_answered_rightly_and_says_what_stopped_it(frame_of):
    ends = {
        "all": [{}, {}, {"total_s": 7}],
        "slow": [{"total_s": 3}, {"status": "timeout"}, {"status": "skipped"}],
        "wrong": [{}, {}, {"verdict": "disagree"}],
        "never": [{"status": "out_of_memory"}] * 3,
    }
    runs = [
        {"row": row, "parameters": {"steps": steps}, "label": label} | end
        for label, each in ends.items()
        for row, (steps, end) in enumerate(zip((4, 6, 8), each, strict=True))
    ]
    frame = frame_of(*runs, report={"reach": {"name": "far", "x": "steps"}})
    columns = [[cell.text for cell in column.cells] for column in build_tables(frame)[-1].columns]
    lines = {label: rest for label, *rest in zip(*columns, strict=True)}
    assert lines["all"] == ["≥8", "7.00", "not tried further"]
    assert lines["slow"] == ["4", "3.00", "timed out at 6 steps"]
    assert lines["wrong"] == ["6", "1.00", "disputed answer at 8 steps"]
    assert lines["never"][::2] == ["-", "out of memory at 4 steps"]
    assert r"{demo/reach/far/all}{\feynbenchatleast{}8}" in latex_macros(frame)
