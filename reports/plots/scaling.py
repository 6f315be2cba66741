"""A field of the records against a swept parameter, with a panel for each setting of the rest."""

import re
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from pandas import DataFrame

from feynbench.reports.fields import FLAGS, axis_title
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.points import (
    circuit_points,
    draw_limit,
    explain_hollow,
    flag_at_limit,
    limit_of,
    row_titles,
)
from feynbench.reports.plots.style import Style, drawable
from feynbench.reports.runs import labels_of, numeric, row_parameters

_ROW = "row"
_MOST_TICKS = 40
_MOST_DEFAULT_PANELS = 6


def scaling(canvas: Canvas, runs: DataFrame) -> str:
    field, x = canvas.options.get("y", "total_s"), canvas.options.get("x") or _default_x(runs)
    places, titles = _arrange(runs, x)
    points = circuit_points(runs[runs["row"].isin(places)], field)
    names = list(dict.fromkeys(places.values()))
    is_numeric = all(type(name) in (int, float) for name in names)
    numbers = {name: name if is_numeric else index for index, name in enumerate(names)}
    points["x"] = points["row"].map({row: numbers[name] for row, name in places.items()})
    groups = list(points.groupby(points["row"].map(titles), sort=False))
    if not is_numeric and len(names) > 6:
        canvas.width = canvas.width or "two"
    panels = canvas.panels([str(title) for title, _ in groups])
    limit = limit_of(runs, field)
    is_swept = x != "file" and any(x in each for each in row_parameters(runs).values())
    labels = [label for label in labels_of(runs) if _is_drawn(points, label, limit)]
    for label in labels:
        canvas.explain(label, **canvas.styles[label].filled())
    draw_limit(canvas, panels, limit)
    for panel, (_, part) in zip(panels, groups, strict=True):
        for index, label in enumerate(labels):
            own, style = part[part["label"] == label], canvas.styles[label]
            dodge = 5.5 * (index - (len(labels) - 1) / 2)
            _draw_means(canvas, panel, own, style, is_swept)
            _draw_failures(canvas, panel, own, style, limit, flag_at_limit(field), dodge)
        panel.margins(x=0.1, y=0.1)
    is_wide = is_numeric and min(names) > 0 and max(names) >= 10 * min(names)
    canvas.label("" if x == _ROW else axis_title(x), axis_title(field), "xy" if is_wide else "y")
    for panel, (_, part) in zip(panels, groups, strict=True):
        shown = set(part["x"])
        if not is_numeric or (is_swept and len(shown) <= 6):
            _name_ticks(
                canvas.figure,
                panel,
                {numbers[name]: name for name in names if numbers[name] in shown},
            )
    return (
        f"{axis_title(field)} against {x}: means over the circuits, with bars from the least to "
        "the most of any run."
    )


def _is_drawn(points: DataFrame, label: str, limit: float | None) -> bool:
    return bool(limit or points["value"][points["label"] == label].notna().any())


def _default_x(runs: DataFrame) -> str:
    """The parameter that gives the fewest panels, if those are few and hold curves."""
    rows = row_parameters(runs).values()
    names = dict.fromkeys(name for parameters in rows for name in parameters if name != "file")
    panels = {name: len(set(row_titles(runs, [name]).values())) for name in names}
    best = min(panels, key=panels.__getitem__, default=None)
    if best and panels[best] <= min(_MOST_DEFAULT_PANELS, len(rows) / 2):
        return best
    return _ROW if len(rows) <= _MOST_TICKS else "gates"


def _arrange(runs: DataFrame, x: str) -> tuple[dict[Any, Any], dict[int, str]]:
    """Each row's place on the horizontal axis, and the title of its panel."""
    rows = row_parameters(runs)
    places: dict[Any, Any] = {row: each[x] for row, each in rows.items() if x in each}
    if places:
        return places, row_titles(runs[runs["row"].isin(places)], without=[x])
    if x == _ROW:
        # A word such as iswap or 7x7 needs no name before it, and labels must be short.
        titles = row_titles(runs).items()
        places = {row: re.sub(r"\b(gate|grid|file)=", "", title) for row, title in titles}
    else:
        places = numeric(runs, [x])[x].groupby(runs["row"]).mean().dropna().to_dict()
    if not places:
        known = dict.fromkeys(name for parameters in rows.values() for name in parameters)
        raise NothingToDrawError(f"no row has {x!r}. Choose from: {', '.join([*known, _ROW])}")
    return places, {row: "" for row in rows if row in places}


def _draw_means(
    canvas: Canvas, panel: Axes, points: DataFrame, style: Style, is_joined: bool
) -> None:
    rows = points.groupby(["x", "row"]).agg(
        value=("value", "mean"), low=("low", "min"), high=("high", "max"), flags=("flag", "count")
    )
    rows = rows.reset_index()
    is_joined = is_joined and rows["x"].is_unique
    panel.plot(rows["x"], rows["value"], **style.filled(), linestyle="-" if is_joined else "none")
    spread = rows[rows["low"] < rows["high"]]
    bars = panel.vlines(spread["x"], spread["low"], spread["high"], style.colour, linewidth=0.7)
    bars.set_rasterized(len(spread) > 10 * _MOST_TICKS)
    partial = rows[(rows["flags"] > 0) & rows["value"].notna()]
    if len(partial):
        panel.plot(partial["x"], partial["value"], **style.hollow())
        explain_hollow(canvas, "mean of finished runs only")


def _draw_failures(
    canvas: Canvas,
    panel: Axes,
    points: DataFrame,
    style: Style,
    limit: float | None,
    reached: str,
    dodge: float,
) -> None:
    """Letters over the limit or the top edge, shifted by `dodge` points so that none hides another.

    A marker on the limit reads as a value, so only failures with the flag `reached` get one there.
    """
    failed = points.dropna(subset="flag").drop_duplicates(["x", "flag"])
    base = panel.transData if limit else panel.get_xaxis_transform()
    beside = offset_copy(base, canvas.figure, x=dodge, units="points")
    height = limit or 1
    panel.update_datalim([(x, 1) for x in failed["x"]], updatey=False)
    marked = (failed[failed["flag"] == reached] if limit else failed)["x"].unique()
    unbound: dict[str, Any] = {"transform": beside, "clip_on": False, "in_layout": False}
    panel.plot(marked, [height] * len(marked), **style.hollow(), **unbound)
    above = offset_copy(beside, canvas.figure, y=3.5, units="points")
    look: dict[str, Any] = {"color": style.colour, "size": 5.5, "weight": "bold", "ha": "center"}
    letters = failed.groupby("x")["flag"].sum()
    for x, text in zip(letters.index, letters, strict=True) if len(letters) <= _MOST_TICKS else ():
        panel.text(x, height, "\n".join(text), transform=above, **look)
    for letter, meaning in FLAGS.values():
        if letter in set(failed["flag"]):
            canvas.explain(f"{letter}: {meaning}", linestyle="none")


def _name_ticks(figure: Figure, panel: Axes, names: dict[Any, Any]) -> None:
    places = list(names)[:: len(names) // _MOST_TICKS + 1]
    texts = [drawable(names[place])[-40:] for place in places]
    is_crowded = len(texts) * max(map(len, texts)) > 14 * figure.get_figwidth() / min(
        len(figure.axes), 3
    )
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    panel.set_xticks(places, texts, **(slant if is_crowded else {}))
    if is_crowded and panel is figure.axes[0]:
        figure.set_figheight(figure.get_figheight() + 0.04 * max(map(len, texts)))
