import pytest

from feynbench.reports.tables.comparison import ratios_between, ratios_to_paper


def test_ratio_is_over_the_circuits_that_both_finished(frame_of):
    before = frame_of(*({"instance": i, "total_s": t} for i, t in enumerate([1, 3, 50])))
    after = frame_of(
        {"total_s": 4}, {"instance": 1, "total_s": 6}, {"instance": 2, "status": "timeout"}
    )
    line = ratios_between(before, after.assign(row=7)).set_index("field").loc["total_s"]
    assert (line.row, line.ratio, line.low, line.high, line.partial) == (7, 2.5, 2, 4, True)


def test_only_the_papers_own_rows_are_set_beside_it(frame_of):
    run = {"simulator": "quimb", "parameters": {"k": 5, "n": 20, "phases": "all"}}
    odd = run | {"row": 1, "parameters": {"n": 20, "k": 5, "phases": "odd"}}
    ratios = ratios_to_paper(frame_of(run, odd)).query("field == 'total_s'")
    assert list(ratios["ratio"]) == [pytest.approx(1 / 2.0102)]


def test_our_failure_puts_no_star_on_the_papers_figure(frame_of):
    run = {"simulator": "quimb", "parameters": {"n": 20, "k": 5, "phases": "all"}}
    ratios = ratios_to_paper(frame_of(run, run | {"instance": 1, "status": "timeout"}))
    assert (ratios["partial_a"].any(), ratios["partial_b"].all()) == (False, True)


def test_two_observables_of_one_name_are_not_paired(frame_of):
    z, x = (frame_of({"task": "expectation", "observable_text": text}) for text in ("Z0", "X0"))
    assert ratios_between(z, z)["paired"].all()
    assert not ratios_between(z, x)["paired"].any()
