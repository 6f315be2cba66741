import io

import pandas as pd
import pytest
from rich.console import Console

from feynbench.reports import print_tables


def printed(frame, width=80):
    console = Console(file=io.StringIO(), width=width)
    print_tables(frame, console)
    return console.file.getvalue()


@pytest.mark.parametrize("width", [20, 60, 80, 200])
def test_numbers_are_whole_at_any_width(paper_frame, width):
    text = printed(paper_frame, width)
    for number in ("0.0000500", "0.00200", "21870", "486", "7290*", "1T 1E"):
        assert number in text
    assert max(map(len, text.splitlines())) <= max(width, 60)


def test_labels_stay_text(frame_of):
    assert r"[red]a[/b] :smile:\x1b[2J" in printed(frame_of({"label": "[red]a[/b] :smile:\x1b[2J"}))


def test_no_runs():
    assert printed(pd.DataFrame()) == "No runs to report.\n"


def test_it_ends_with_what_was_checked(frame_of):
    runs = [{"verdict": "disagree"}, {"label": "b", "verdict": "unchecked"}, {"label": "c"}]
    text = printed(frame_of(*runs, {"label": "d", "status": "timeout"}), 200)
    assert text.endswith("Of 3 answers, 1 agrees, 1 disagrees and 1 went unchecked.\n")
    assert "1.00†" in text
