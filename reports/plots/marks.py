"""The marks that mean the same in every plot: the limit, no answer, a disputed one, a range."""

from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy
from pandas import DataFrame

from feynbench.reports.fields import FLAGS
from feynbench.reports.plots.canvas import Canvas
from feynbench.reports.plots.style import GREY

LIMIT_LINE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 0.9, "zorder": 1}
_CROSS: dict[str, Any] = {"color": "#C00000", "marker": "x", "markersize": 7, "linestyle": "none"}
_STAR: dict[str, Any] = {"marker": (6, 2, 0), "markersize": 3.5, "markeredgewidth": 0.5}
_LANE_POINTS = 7
_MOST_LETTERS = 40
_MOST_VECTOR_BARS = 400


def draw_limit(canvas: Canvas, panels: Iterable[Axes], limit: float | None, field: str) -> None:
    if limit:
        for panel in panels:
            panel.axhline(limit, **LIMIT_LINE)
            panel.update_datalim([(0, limit)], updatex=False)
        explain_limit(canvas, field)


def explain_limit(canvas: Canvas, field: str) -> None:
    canvas.explain_mark("memory limit" if field == "peak_mb" else "time limit", **LIMIT_LINE)


def explain_hollow(canvas: Canvas) -> None:
    look = {"color": GREY, "marker": "o", "markerfacecolor": "none", "linestyle": "none"}
    canvas.explain_mark("hollow: no answer", **look)


def cross_out(canvas: Canvas, panel: Axes, x: Iterable[float], y: Iterable[float]) -> None:
    """Mark the figures of runs whose answer failed the cross-check."""
    if places := list(x):
        panel.plot(places, list(y), **_CROSS, zorder=4)
        canvas.explain_mark("disputed answer", **_CROSS)


def star(canvas: Canvas, panel: Axes, x: Iterable[float], y: Iterable[float], colour: str) -> None:
    """Mark the means that leave runs out, as the tables do."""
    if places := list(x):
        beside = offset_copy(panel.transData, canvas.figure, x=4.5, y=3.5, units="points")
        look: dict[str, Any] = _STAR | {"linestyle": "none"}
        panel.plot(
            places, list(y), color=colour, transform=beside, **look, scalex=False, scaley=False
        )
        canvas.explain_mark("mean of finished runs only", color=GREY, **look)


def draw_ranges(canvas: Canvas, panel: Axes, ranges: DataFrame, colour: str) -> None:
    """A bar at each `x` from `low` to `high`."""
    ranges = ranges[ranges["low"] < ranges["high"]]
    if len(ranges):
        bars = panel.vlines(ranges["x"], ranges["low"], ranges["high"], colour, linewidth=0.7)
        bars.set_rasterized(len(ranges) > _MOST_VECTOR_BARS)
        look = {"color": GREY, "marker": "|", "markersize": 7, "linestyle": "none"}
        canvas.explain_mark("bar: least to most", **look)


def draw_failures(canvas: Canvas, panel: Axes, failures: Mapping[str, DataFrame]) -> None:
    """Each simulator's `flag`s at their `x`, in a lane of its own above the panel.

    Up there a mark cannot be read as a value, and no simulator's can hide another's.
    """
    lanes = {label: failed for label, failed in failures.items() if len(failed)}
    for lane, (label, failed) in enumerate(lanes.items()):
        style, rise = canvas.styles[label], _LANE_POINTS * (lane + 0.7)
        lifted = offset_copy(panel.get_xaxis_transform(), canvas.figure, y=rise, units="points")
        letters = (
            failed.drop_duplicates(["x", "flag"]).sort_values("flag").groupby("x")["flag"].sum()
        )
        panel.update_datalim([(x, 1) for x in letters.index], updatey=False)
        panel.plot(
            letters.index, [1] * len(letters), transform=lifted, clip_on=False, **style.hollow()
        )
        shown = len(letters) if len(letters) <= _MOST_LETTERS else 0
        beside = offset_copy(lifted, canvas.figure, x=3.3, y=-0.4, units="points")
        for x, text in zip(letters.index[:shown], letters, strict=False):
            panel.text(x, 1, text, transform=beside, color=style.colour, size=6, va="center")
        explain_hollow(canvas)
        for letter, meaning in FLAGS.values():
            if letter in set(failed["flag"]):
                canvas.explain_mark(f"{letter}: {meaning}", linestyle="none")
    canvas.make_room_above(_LANE_POINTS * len(lanes))
