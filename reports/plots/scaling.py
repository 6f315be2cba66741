"""A field of the records against a swept parameter, with a panel for each setting of the rest."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from pandas import DataFrame

from feynbench.reports.fields import axis_title
from feynbench.reports.plots import marks
from feynbench.reports.plots.canvas import MOST_TICKS, Canvas, NothingToDrawError
from feynbench.reports.plots.points import circuit_points, limit_of, row_titles
from feynbench.reports.plots.style import Style, drawable
from feynbench.reports.presentations import presentations
from feynbench.reports.runs import labels_of, numeric, row_parameters
from feynbench.reports.wording import parameter_name, value_text

_ROW = "row"
_MOST_DEFAULT_PANELS = 6
_VALUE = "re"


def scaling(canvas: Canvas, runs: DataFrame) -> str:
    field = canvas.options.get("y", "total_s")
    return _curves(
        canvas, runs, canvas.options.get("x") or _default_x(runs), field, axis_title(field)
    )


def expectation(canvas: Canvas, runs: DataFrame) -> str:
    """The answers themselves, with a panel and a vertical scale for each observable."""
    axes = {task: each.value_axis for task, each in presentations(runs).items() if each.value_axis}
    runs = runs[runs["task"].isin(axes)]
    if runs.empty:
        raise NothingToDrawError("no run has the task 'expectation'")
    has_angle = any("theta" in each for each in row_parameters(runs).values())
    x = canvas.options.get("x") or ("theta" if has_angle else _default_x(runs))
    return _curves(canvas, runs, x, _VALUE, " / ".join(axes.values()))


def _curves(canvas: Canvas, runs: DataFrame, x: str, field: str, title: str) -> str:
    places, titles = _arrange(runs, x)
    points = circuit_points(runs[runs["row"].isin(places)], field)
    names = list(dict.fromkeys(places.values()))
    is_numeric = all(type(name) in (int, float) for name in names)
    numbers = {name: name if is_numeric else index for index, name in enumerate(names)}
    points["x"] = points["row"].map({row: numbers[name] for row, name in places.items()})
    groups = list(points.groupby(points["row"].map(titles), sort=False))
    if not is_numeric and len(names) > 6:
        canvas.width = canvas.width or "two"
    panels = canvas.panels([str(title) for title, _ in groups], share_y=field != _VALUE)
    limit = limit_of(runs, field)
    is_swept = x != "file" and any(x in each for each in row_parameters(runs).values())
    labels = [label for label in labels_of(runs) if _is_drawn(points, label, limit, field)]
    for label in labels:
        canvas.explain_simulator(label, **({} if is_swept else {"linestyle": "none"}))
    marks.draw_limit(canvas, panels, limit, field)
    for panel, (_, part) in zip(panels, groups, strict=True):
        by_label = {label: part[part["label"] == label] for label in labels}
        for label, its_points in by_label.items():
            _draw_means(canvas, panel, its_points, canvas.styles[label], is_swept)
        failures = {
            label: its_points.dropna(subset="flag") for label, its_points in by_label.items()
        }
        marks.draw_failures(canvas, panel, failures)
        panel.margins(x=0.08, y=0.08)
    is_wide = is_numeric and x not in ("theta", "steps") and 0 < 10 * min(names) <= max(names)
    log = "" if field == _VALUE else "xy" if is_wide else "y"
    canvas.label("" if x == _ROW else axis_title(x), title, log)
    for panel, (_, part) in zip(panels, groups, strict=True):
        shown = set(part["x"])
        ticks = {numbers[name]: value_text(x, name) for name in names if numbers[name] in shown}
        if is_numeric:
            canvas.tick_at(panel, ticks)
        else:
            _name_ticks(canvas.figure, panel, ticks)
    along = "for each row" if x == _ROW else f"against {parameter_name(x)}"
    if (
        points.groupby(["row", "label"]).size().max() == 1
        and not (points["low"] < points["high"]).any()
    ):
        return f"{title} {along}, one run to a point."
    return f"{title} {along}: means over the circuits. Bars span the least to the most of any run."


def _is_drawn(points: DataFrame, label: str, limit: float | None, field: str) -> bool:
    """A simulator that never records `field` has no place in its plot."""
    its_points = points["value"][points["label"] == label]
    return bool(len(its_points) and (limit or field == _VALUE or its_points.notna().any()))


def _default_x(runs: DataFrame) -> str:
    """The parameter that gives the fewest panels, if those are few and hold curves."""
    rows = row_parameters(runs).values()
    names = dict.fromkeys(name for parameters in rows for name in parameters if name != "file")
    panels = {name: len(set(row_titles(runs, [name]).values())) for name in names}
    best = min(panels, key=panels.__getitem__, default=None)
    if best and panels[best] <= min(_MOST_DEFAULT_PANELS, len(rows) / 2):
        return best
    return _ROW if len(rows) <= MOST_TICKS else "gates"


def _arrange(runs: DataFrame, x: str) -> tuple[dict[Any, Any], dict[int, str]]:
    """Each row's place on the horizontal axis, and the title of its panel."""
    rows = row_parameters(runs)
    places: dict[Any, Any] = {row: each[x] for row, each in rows.items() if each.get(x) is not None}
    if places:
        return places, row_titles(runs[runs["row"].isin(places)], without=[x])
    if x == _ROW:
        places = row_titles(runs)
    else:
        places = numeric(runs, [x])[x].groupby(runs["row"]).mean().dropna().round(1).to_dict()
    if not places:
        known = dict.fromkeys(name for parameters in rows.values() for name in parameters)
        raise NothingToDrawError(f"no row has {x!r}. Choose from: {', '.join([*known, _ROW])}")
    return places, {row: "" for row in rows if row in places}


def _draw_means(
    canvas: Canvas, panel: Axes, points: DataFrame, style: Style, is_joined: bool
) -> None:
    rows = points.groupby(["x", "row"], as_index=False).agg(
        value=("value", "mean"),
        low=("low", "min"),
        high=("high", "max"),
        flags=("flag", "count"),
        wrong=("wrong", "any"),
    )
    is_joined = is_joined and rows["x"].is_unique
    look = style.joined() if is_joined else style.filled() | {"linestyle": "none"}
    canvas.series(panel, rows["x"], rows["value"], **look)
    marks.draw_ranges(canvas, panel, rows, style.colour)
    rows = rows.dropna(subset="value")
    partial, wrong = rows[rows["flags"] > 0], rows[rows["wrong"]]
    marks.star(canvas, panel, partial["x"], partial["value"], style.colour)
    marks.cross_out(canvas, panel, wrong["x"], wrong["value"])


def _name_ticks(figure: Figure, panel: Axes, names: dict[Any, Any]) -> None:
    places = list(names)[:: len(names) // MOST_TICKS + 1]
    texts = [drawable(names[place])[-60:] for place in places]
    is_crowded = len(texts) * max(map(len, texts)) > 14 * figure.get_figwidth() / min(
        len(figure.axes), 3
    )
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    panel.set_xticks(places, texts, **(slant if is_crowded else {}))
    if is_crowded and panel is figure.axes[0]:
        figure.set_figheight(figure.get_figheight() + 0.04 * max(map(len, texts)))
