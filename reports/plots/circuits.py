"""Plots in which each circuit is a point or a step."""

from typing import Any

import numpy as np
from pandas import DataFrame

from feynbench.reports.fields import axis_title
from feynbench.reports.plots import marks
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.points import circuit_points, flag_at_limit, limit_of
from feynbench.reports.plots.style import GREY, Style, nth_style
from feynbench.reports.runs import CIRCUIT, labels_of, numeric
from feynbench.reports.tables.summary import SEARCHED_WIDTHS
from feynbench.reports.wording import counted, family_name, listing

_DOTS: dict[str, Any] = {
    "linestyle": "none",
    "markersize": 3.2,
    "markeredgewidth": 0.6,
}


def solved(canvas: Canvas, runs: DataFrame) -> str:
    points = circuit_points(runs, "total_s")
    circuits = points.groupby(CIRCUIT)
    points = points[circuits["label"].transform("size") == points["label"].nunique()]
    if points.empty:
        raise NothingToDrawError("no circuit was given to every simulator. Set 'simulators'")
    shared = len(points.drop_duplicates(CIRCUIT))
    (panel,) = canvas.panels([""])
    limit = limit_of(runs, "total_s")
    end = max(points["value"].fillna(0).max(), limit or 0)
    for label in labels_of(runs):
        its_points = points["value"][(points["label"] == label) & ~points["wrong"]]
        times = np.sort(its_points.dropna().to_numpy())
        style = canvas.styles[label].joined()
        if len(times):
            steps = np.unique(np.linspace(0, len(times) - 1, 500).astype(int))
            x, y = [times[0], *times[steps], end], [0, *(steps + 1), len(times)]
            marked = slice(1, -1, len(steps) // 12 + 1)
            style["zorder"] = 2 if style["linestyle"] == "-" else 3  # It shows through the dashes.
            panel.plot(x, y, drawstyle="steps-post", markevery=marked, markersize=3, **style)
        canvas.explain_simulator(label, f"{len(times)}/{shared}")
    if limit:
        panel.axvline(limit, **marks.LIMIT_LINE)
        marks.explain_limit(canvas, "total_s")
    panel.set_ylim(0, 1.05 * shared)
    canvas.label("Time per circuit (s)", f"Circuits solved, of {shared}", log="x")
    among = f", of {circuits.ngroups} in all" * (shared < circuits.ngroups)
    return (
        f"Circuits solved within a given time each, over the {counted(shared, 'circuit')} that "
        f"every simulator was given{among}. A disputed answer does not count as solved."
    )


def versus(canvas: Canvas, runs: DataFrame) -> str:
    x, y, field = canvas.options["x"], canvas.options["y"], canvas.options.get("field", "total_s")
    runs = runs[runs["label"].isin([x, y])]
    points, limit = _with_failures_at_limit(runs, field)
    sides = [points[points["label"] == label] for label in (x, y)]
    pairs = sides[0].merge(sides[1], on=CIRCUIT)
    if pairs.empty:
        raise NothingToDrawError(f"no circuit has {field!r} for both {x!r} and {y!r}")
    families = runs.drop_duplicates("row").set_index("row")["family"]
    (panel,) = canvas.panels([axis_title(field)])
    # Colours stand for simulators throughout a report, so families differ in shape and shade.
    for index, (family, part) in enumerate(pairs.groupby(pairs["row"].map(families), sort=False)):
        style = Style(("#000000", "#AAAAAA", "#666666")[index % 3], nth_style(index).marker)
        failed = part["failed_x"] | part["failed_y"]
        for some, look in ((part[~failed], style.filled()), (part[failed], style.hollow())):
            canvas.series(panel, some["value_x"], some["value_y"], **(look | _DOTS))
        canvas.explain(family_name(str(family)), **style.filled(), linestyle="none")
    wrong = pairs[pairs["wrong_x"] | pairs["wrong_y"]]
    marks.cross_out(canvas, panel, wrong["value_x"], wrong["value_y"])
    values = pairs[["value_x", "value_y"]].to_numpy()
    most = max(values.max(), limit or 0) or 1
    ends = [values[values > 0].min(initial=most) / 2, most * 2]
    panel.plot(ends, ends, color=GREY, linewidth=0.7, zorder=1)
    canvas.explain_mark("equal", color=GREY, linewidth=0.7)
    marks.draw_limit(canvas, [panel], limit, field)
    if limit:
        panel.axvline(limit, **marks.LIMIT_LINE)
    if (pairs["failed_x"] | pairs["failed_y"]).any():
        marks.explain_hollow(canvas)
    panel.set(xlim=ends, ylim=ends)
    canvas.is_square = True
    canvas.figure.set_figheight(3.5)
    canvas.named += [x, y]
    titles = [
        f"{each} ({canvas.remarks[each]})" if canvas.remarks.get(each) else each for each in (x, y)
    ]
    canvas.label(titles[0], titles[1], log="xy")
    given = runs.groupby(CIRCUIT)["label"].nunique().eq(len({x, y})).sum()
    return (
        f"{axis_title(field)} on each circuit. Below the diagonal, {y} needs less than {x}."
        + _left_out(given - len(pairs), "circuit")
    )


def scatter(canvas: Canvas, runs: DataFrame) -> str:
    field = canvas.options.get("y", "total_s")
    has_rank_width = numeric(runs, ["rank_width"]).notna().any(axis=None)
    wanted = ["treewidth", "rank_width" if has_rank_width else "linear_rank_width"]
    places = numeric(runs, canvas.options.get("x", wanted))
    places = places.dropna(axis=1, how="all")
    if places.empty:
        raise NothingToDrawError(f"no run has {' or '.join(canvas.options.get('x', wanted))}")
    points, limit = _with_failures_at_limit(runs, field)
    by_run = places.groupby([runs[key] for key in (*CIRCUIT, "label")]).first()
    by_run = by_run.reindex(points.set_index([*CIRCUIT, "label"]).index)
    panels = canvas.panels([""] * len(places.columns))
    for label in labels_of(runs):
        style = canvas.styles[label]
        for panel, name in zip(panels, places.columns, strict=True):
            its_points = points.assign(x=by_run[name].to_numpy())[points["label"] == label]
            for failed, part in its_points.drop_duplicates(["x", "value"]).groupby("failed"):
                look = style.hollow() if failed else style.filled()
                canvas.series(panel, part["x"], part["value"], **(look | _DOTS))
                canvas.explain_simulator(label, linestyle="none")
            marks.cross_out(
                canvas,
                panel,
                its_points["x"][its_points["wrong"]],
                its_points["value"][its_points["wrong"]],
            )
    marks.draw_limit(canvas, panels, limit, field)
    if points["failed"].any():
        marks.explain_hollow(canvas)
    titles = [axis_title(name) + _bound(runs, name) for name in places.columns]
    canvas.label(titles, axis_title(field))
    missing = len(runs.drop_duplicates([*CIRCUIT, "label"])) - len(points)
    return f"{axis_title(field)} on each circuit, against {listing(titles).lower()}." + _left_out(
        missing, "point"
    )


def _left_out(count: int, noun: str) -> str:
    cause = "where a run has no figure and did not reach this limit"
    return f" Not shown: {counted(count, noun)} {cause}." if count else ""


def _with_failures_at_limit(runs: DataFrame, field: str) -> tuple[DataFrame, float | None]:
    """A run stopped by the other limit is left out: it never reached this one."""
    points, limit = circuit_points(runs, field), limit_of(runs, field)
    points["failed"] = points["value"].isna() & (points["flag"] == flag_at_limit(field))
    if limit:
        points.loc[points["failed"], "value"] = limit
    return points.dropna(subset="value"), limit


def _bound(runs: DataFrame, name: str) -> str:
    is_exact = runs.reindex(columns=[f"{name}_bound"]).eq("exact").all(axis=None)
    return " (upper bound)" if name in SEARCHED_WIDTHS and not is_exact else ""
