import pytest

from feynbench.reports.plots import draw_plots


def drawn(frame, *plots, formats="svg"):
    frame.attrs["sweep"]["report"] = {"plots": list(plots), "formats": formats}
    return list(draw_plots(frame))


def points(panel):
    return [line.get_xydata().tolist() for line in panel.lines]


def test_scaling_has_means_spread_limit_and_failures_at_both_widths(frame_of):
    late = {"row": 1, "parameters": {"n": 30, "k": 5}, "status": "timeout"}
    frame = frame_of({"total_s": 1}, {"instance": 1, "total_s": 3}, late)
    one, two = drawn(frame, {"x": "n", "width": ["one", "two"]})
    assert (one.stem, one.figure.get_figwidth(), two.figure.get_figwidth()) == (
        "time-one",
        3.375,
        7,
    )
    (panel,) = one.figure.axes
    limit, means, failures = points(panel)
    assert (limit[0][1], means[0], failures) == (600, [20, 2], [[30, 1]])
    assert panel.collections[0].get_segments()[0].tolist() == [[20, 1], [20, 3]]
    assert [text.get_text() for text in panel.texts] == ["T"]


def test_default_set_keeps_each_simulators_colour(paper_frame):
    frame = paper_frame[paper_frame["family"] == "lrw_iqp"]
    del frame.attrs["sweep"]["report"]["plots"]
    frame.attrs["sweep"]["report"]["formats"] = "svg"
    plots = {plot.stem: plot.figure for plot in draw_plots(frame)}
    assert {"memory_lrw_iqp", "feynmandd_vs_quimb"} < set(plots)
    legends = [plots[stem].legends[0] for stem in ("time_lrw_iqp", "solved", "time_by_width")]
    looks = {tuple((h.get_color(), h.get_marker()) for h in x.legend_handles[:3]) for x in legends}
    assert [len(set(look)) for look in looks] == [3]
    assert legends[1].get_texts()[1].get_text() == "quimb (10/12)"


@pytest.mark.parametrize(
    ("field", "at_the_limit"), [("total_s", [[2, 600]]), ("peak_mb", [[30, 8000]])]
)
def test_a_failure_is_drawn_only_at_the_limit_that_it_reached(frame_of, field, at_the_limit):
    ours = [
        {"instance": i, "label": "a", "total_s": i + 1, "peak_mb": 10 * i + 10} for i in range(3)
    ]
    statuses = ("ok", "timeout", "out_of_memory")
    theirs = [{"instance": i, "label": "b", "status": s} for i, s in enumerate(statuses)]
    frame = frame_of(*ours, *theirs)
    frame.attrs["sweep"]["limits"] = {"time_s": 600, "memory_bytes": 8e9}
    (plot,) = drawn(frame, {"kind": "versus", "x": "a", "y": "b", "field": field})
    finished, failed = points(plot.figure.axes[0])[:2]
    assert (len(finished), failed) == (1, at_the_limit)


@pytest.mark.parametrize("y", ["time", "memory"])
def test_failures_stand_at_their_true_x_above_the_panel_and_hide_no_other(frame_of, y):
    statuses = {20: "ok", 30: "timeout", 40: "out_of_memory", 50: "skipped"}
    runs = [{"row": n, "parameters": {"n": n, "k": 5}, "status": s} for n, s in statuses.items()]
    frame = frame_of(*runs, *(run | {"label": "b"} for run in runs))
    (panel,) = drawn(frame, {"x": "n", "y": y})[0].figure.axes
    hollow = [line for line in panel.lines if line.get_markerfacecolor() == "none"]
    first, second = (line.get_transform().transform(line.get_xydata()) for line in hollow)
    true_x = panel.transData.transform([(n, 1) for n in (30, 40, 50)])[:, 0]
    assert list(first[:, 0]) == list(second[:, 0]) == pytest.approx(list(true_x))
    assert panel.bbox.y1 < first[0, 1] < second[0, 1] - 5
    assert [text.get_text() for text in panel.texts] == ["T", "M", "S"] * 2
    assert [tick.get_text() for tick in panel.get_xticklabels()] == ["20", "30", "40", "50"]


@pytest.mark.parametrize("width", ["one", "two"])
@pytest.mark.parametrize("families", [1, 4])
def test_versus_keeps_its_titles_on_the_page_and_off_the_legend(frame_of, families, width):
    runs = [
        {"row": row, "family": f"linear_network_{row}", "label": label, "total_s": 10.0**-row}
        for row in range(families)
        for label in "ab"
    ]
    late = {"instance": 1, "family": "linear_network_0"}
    frame = frame_of(*runs, late | {"label": "a"}, late | {"label": "b", "status": "timeout"})
    figure = drawn(frame, {"kind": "versus", "x": "a", "y": "b", "width": width})[0].figure
    box = figure.axes[0].get_tightbbox()
    assert figure.legends[0].get_window_extent().y1 <= box.y0 < box.y1 <= figure.bbox.y1
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1


def test_versus_spans_its_points(frame_of):
    frame = frame_of({"label": "a", "nodes": 400}, {"label": "b", "nodes": 5000})
    (plot,) = drawn(frame, {"kind": "versus", "x": "a", "y": "b", "field": "nodes"})
    assert plot.figure.axes[0].get_xlim() == plot.figure.axes[0].get_ylim() == (200, 10000)


def test_files_are_the_same_each_time_and_labels_stay_text(frame_of):
    frame = frame_of({"label": r"_$\bad$ <b>"})
    first, second = (drawn(frame, "solved", formats=["pdf", "png"])[0].files for _ in range(2))
    assert first == second
    assert rb"_$\bad$ &lt;b&gt; (1/1)" in first["svg"]


def test_theory_plots_draw_the_theorems_bounds(frame_of):
    run = {"level_nodes": [1, 5], "level_ranks": [0, 2], "modulus": 8, "construction": "levels"}
    frame = frame_of(run | {"nodes": 64, "variables": 20, "width": 2, "rank_width": 3})
    kinds = ("levels", "size_bound", "growth", "widths")
    levels, size, growth, widths = (points(plot.figure.axes[0]) for plot in drawn(frame, *kinds))
    assert levels == [[[1, 1], [2, 5]], [[1, 8], [2, 32]]]
    assert size[0] == [[20 * 2**5, 64]]
    assert growth == [[[20, 64]], [[20, pytest.approx(64)]]]
    assert (widths[0], widths[1][0][1]) == ([[20, 3]], 6)


@pytest.mark.parametrize("plot", ["levels", {"x": "depth"}, {"y": "node"}, {"family": "qaoa"}])
def test_a_plot_without_data_is_left_out_with_a_warning(frame_of, plot, caplog):
    assert drawn(frame_of({}), plot) == []
    assert "is left out" in caplog.text
