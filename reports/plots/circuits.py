"""Plots in which each circuit is a point or a step."""

from typing import Any

import numpy as np
from pandas import DataFrame

from feynbench.reports.fields import axis_title
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.points import (
    LIMIT_LINE,
    circuit_points,
    draw_limit,
    explain_hollow,
    flag_at_limit,
    limit_of,
)
from feynbench.reports.plots.style import GREY, Style, nth_style
from feynbench.reports.runs import CIRCUIT, labels_of, numeric
from feynbench.reports.tables.summary import SEARCHED_WIDTHS

_DOTS: dict[str, Any] = {
    "linestyle": "none",
    "markersize": 3.2,
    "markeredgewidth": 0.6,
    "alpha": 0.8,
}


def solved(canvas: Canvas, runs: DataFrame) -> str:
    points = circuit_points(runs, "total_s")
    (panel,) = canvas.panels([""])
    limit = limit_of(runs, "total_s")
    end = max(points["value"].fillna(0).max(), limit or 0)
    for label in labels_of(runs):
        own = points["value"][points["label"] == label]
        times = np.sort(own.dropna().to_numpy())
        style = canvas.styles[label].filled()
        if len(times):
            steps = np.unique(np.linspace(0, len(times) - 1, 500).astype(int))
            x, y = [times[0], *times[steps], end], [0, *(steps + 1), len(times)]
            marks = slice(1, -1, len(steps) // 12 + 1)
            panel.plot(x, y, drawstyle="steps-post", markevery=marks, markersize=3, **style)
        canvas.explain(f"{label} ({len(times)}/{len(own)})", **style)
    if limit:
        panel.axvline(limit, **LIMIT_LINE)
        canvas.explain("limit", **LIMIT_LINE)
    panel.set_ylim(bottom=0)
    canvas.label("Time per circuit (s)", "Circuits solved", log="x")
    return "Circuits solved within a given time each. The legend gives solved/attempted."


def versus(canvas: Canvas, runs: DataFrame) -> str:
    x, y, field = canvas.options["x"], canvas.options["y"], canvas.options.get("field", "total_s")
    points, limit = _with_failures_at_limit(runs, field)
    sides = [points[points["label"] == label] for label in (x, y)]
    pairs = sides[0].merge(sides[1], on=CIRCUIT)
    if pairs.empty:
        raise NothingToDrawError(f"no circuit has {field!r} for both {x!r} and {y!r}")
    families = runs.drop_duplicates("row").set_index("row")["family"]
    (panel,) = canvas.panels([axis_title(field)])
    # Colours stand for simulators throughout a report, so families differ in shape and shade.
    for index, (family, part) in enumerate(pairs.groupby(pairs["row"].map(families), sort=False)):
        style = Style(("#000000", "#777777", "#444444")[index % 3], nth_style(index).marker)
        failed = part["failed_x"] | part["failed_y"]
        for some, look in ((part[~failed], style.filled()), (part[failed], style.hollow())):
            panel.plot(some["value_x"], some["value_y"], **(look | _DOTS))
        canvas.explain(str(family), **style.filled(), linestyle="none")
    values = pairs[["value_x", "value_y"]].to_numpy()
    most = max(values.max(), limit or 0) or 1
    ends = [values[values > 0].min(initial=most) / 2, most * 2]
    panel.plot(ends, ends, color=GREY, linewidth=0.7)
    canvas.explain("equal", color=GREY, linewidth=0.7)
    draw_limit(canvas, [panel], limit)
    if limit:
        panel.axvline(limit, **LIMIT_LINE)
    if (pairs["failed_x"] | pairs["failed_y"]).any():
        explain_hollow(canvas, "stopped by the limit")
    panel.set(xlim=ends, ylim=ends)
    canvas.is_square = True
    canvas.figure.set_figheight(3.5)
    canvas.label(x, y, log="xy")
    return f"{axis_title(field)} on each circuit. Below the diagonal, {y} needs less than {x}."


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
            own = points.assign(x=by_run[name].to_numpy())[points["label"] == label]
            for failed, part in own.drop_duplicates(["x", "value"]).groupby("failed"):
                look = style.hollow() if failed else style.filled()
                panel.plot(part["x"], part["value"], **(look | _DOTS))
                canvas.explain(label, **style.filled(), linestyle="none")
    draw_limit(canvas, panels, limit)
    if points["failed"].any():
        explain_hollow(canvas, "stopped by the limit")
    titles = [axis_title(name) + _bound(runs, name) for name in places.columns]
    canvas.label(titles, axis_title(field))
    return f"{axis_title(field)} on each circuit, against {' and '.join(titles).lower()}."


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
