from math import cos, pi

import pytest
from matplotlib.figure import Figure

from feynbench.reports import draw_figure


def marked(panel, marker):
    lines = (line for line in panel.lines if line.get_marker() == marker)
    return [point for line in lines for point in line.get_xydata().tolist()]


def legend(figure):
    return [text.get_text().replace("\n", " ") for text in figure.legends[0].get_texts()]


def test_a_serif_figure_is_saved_with_fonts_that_journals_take(frame_of, tmp_path):
    figure = draw_figure(frame_of({}), "solved", font="serif")
    assert isinstance(figure, Figure)
    figure.savefig(tmp_path / "mine.pdf")
    saved = (tmp_path / "mine.pdf").read_bytes()
    assert b"STIXGeneral" in saved
    assert b"DejaVuSans" not in saved
    assert b"/Type3" not in saved


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "solvd"}, "Did you mean 'solved'"),
        ({"simulators": "qimb"}, "Did you mean 'quimb'"),
        ({"kind": "expectation"}, "no run has the task"),
    ],
)
def test_a_wrong_call_says_why(frame_of, keys, words):
    with pytest.raises(ValueError, match=words):
        draw_figure(frame_of({}), **keys)


def test_values_against_the_angle_and_equal_curves_both_show(frame_of):
    angles = [0.0, pi / 4, pi / 2]
    runs = [
        {"row": row, "parameters": {"theta": theta}, "task": "expectation", "re": cos(theta)}
        | {"label": label}
        for row, theta in enumerate(angles)
        for label in "ab"
    ]
    (panel,) = draw_figure(frame_of(*runs), "expectation").axes
    under, over, rim = panel.lines
    for line in (under, over, rim):
        assert line.get_xydata().tolist() == [[theta, cos(theta)] for theta in angles]
    assert rim.get_color() == under.get_color() != over.get_color()
    assert rim.get_markersize() > over.get_markersize()
    assert [tick.get_text() for tick in panel.get_xticklabels()] == ["0", "π/4", "π/2"]


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"kind": "scaling", "x": "n"}, [20, 3]),
        ({"kind": "scatter", "x": "gates"}, [160, 3]),
        ({"kind": "versus", "x": "quimb", "y": "b"}, [1, 3]),
        ({"kind": "speedup"}, [3, 0]),
    ],
)
def test_a_wrong_answers_time_is_crossed_out(frame_of, keys, place):
    report = {"speedups": {"of": "b", "against": "quimb", "best": "row"}}
    frame = frame_of({}, {"label": "b", "total_s": 3, "verdict": "disagree"}, report=report)
    figure = draw_figure(frame, **keys)
    assert marked(figure.axes[0], "x") == [place]
    assert "disputed answer" in legend(figure)


def test_solved_counts_only_what_all_were_given_and_answered_rightly(frame_of):
    ours = [{"label": "a", "instance": instance} for instance in range(3)]
    theirs = [{"precision": "single"}, {"instance": 1, "verdict": "disagree"}]
    columns = [{"label": "a", "options": {"max_time": 2}}, {"label": "quimb"}]
    figure = draw_figure(frame_of(*ours, *theirs, simulators=columns), "solved")
    assert legend(figure)[:2] == ["a (2/2; search capped at 2 s)", "quimb (1/2; single precision)"]


def test_titles_are_words(paper_frame):
    figure = draw_figure(paper_frame, family="grcs", x="grid")
    assert [panel.get_title() for panel in figure.axes] == ["CZ", "iSWAP"]
    figure = draw_figure(paper_frame, "versus", x="quimb", y="FeynmanDD")
    assert legend(figure)[:3] == ["Linear network", "GRCS", "Bounded-rank IQP"]
