import math

import pytest

from feynbench.reports import build_tables
from feynbench.reports.formats.macros import latex_macros
from feynbench.reports.tables.speedups import Ratio, speedups

OURS = {"label": "ours", "total_s": 2.0}
TIMEOUT = {"status": "timeout", "total_s": 601.0, "time_limit_s": 600.0}


def asking(**entry):
    return {"speedups": [{"name": "s", "of": "ours", "against": ["quimb", "tuned"], **entry}]}


@pytest.mark.parametrize(
    ("rivals", "measure", "expected"),
    [
        ([{"total_s": 10}, {"label": "tuned", "total_s": 6}], "total", Ratio(3)),
        ([{"total_s": 10, "contract_s": 1}], "contraction", Ratio(0.5)),
        ([{"peak_mb": 800}], "memory", Ratio(4)),
        ([TIMEOUT], "total", Ratio(300, is_lower_bound=True)),
        ([{"status": "out_of_memory", "total_s": 8}], "total", Ratio(4, is_lower_bound=True)),
        ([{"status": "out_of_memory"}, {"label": "tuned", "total_s": 50}], "total", Ratio(25)),
        ([{"total_s": 8}, {"instance": 1, "status": "error"}], "total", Ratio(4, partial=True)),
    ],
)
def test_ratio(frame_of, rivals, measure, expected):
    (speedup,) = speedups(frame_of(OURS, *rivals, report=asking(measure=measure)))
    assert speedup.ratios == {0: expected}


def test_a_timeout_says_nothing_of_the_contraction(frame_of):
    (speedup,) = speedups(frame_of(OURS, TIMEOUT, report=asking(measure="contraction")))
    assert math.isnan(speedup.ratios[0].value)


@pytest.mark.parametrize("fault", [TIMEOUT, {"verdict": "disagree"}])
def test_a_lost_row_shows_and_marks_the_headline(frame_of, fault):
    frame = frame_of(OURS, TIMEOUT, OURS | fault | {"row": 1}, {"row": 1}, report=asking())
    assert [cell.text for cell in build_tables(frame)[-1].columns[-1].cells] == ["", "lost"]
    assert r"{demo/speedup/s/min}{\feynbenchatleast{}300\feynbenchpartial{}}" in latex_macros(frame)


def test_a_missing_rival_stars_the_ratio_and_its_rows_stay_in_the_table(frame_of):
    columns = [{"label": "ours"}, {"label": "quimb"}, {"label": "tuned", "missing": "no omeco"}]
    alone = OURS | {"row": 1, "experiment": 1}
    experiments = [{}, {"simulators": ["ours", "tuned"]}]
    frame = frame_of(OURS, {}, alone, report=asking(), simulators=columns, experiments=experiments)
    frame.attrs["pending"] = 2
    table = build_tables(frame)[-1]
    assert [cell.text[0] + cell.marks for cell in table.columns[-1].cells] == ["0*", "-"]
    assert "Not installed: tuned." in table.notes


@pytest.mark.parametrize("best", ["circuit", "row"])
def test_a_repeat_of_ours_that_timed_out_stars_the_ratio(frame_of, best):
    frame = frame_of(OURS, OURS | TIMEOUT, {"total_s": 8}, report=asking(best=best))
    assert speedups(frame)[0].ratios == {0: Ratio(4, partial=True)}
