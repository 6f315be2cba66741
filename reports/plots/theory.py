"""The theorems of arXiv:2510.06775 beside measurement."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from pandas import DataFrame, Series

from feynbench.reports.fields import axis_title
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.marks import cross_out, draw_ranges
from feynbench.reports.plots.points import row_titles
from feynbench.reports.plots.style import GREY, Style, nth_style
from feynbench.reports.runs import CIRCUIT, labels_of, numeric, row_parameters
from feynbench.reports.wording import family_name
from feynbench.schema.names import Status, Verdict

_BOUND: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.8}
# Shades of one hue, since these series are no simulators.
_SHADES = ("#6BAED6", "#2171B5", "#08306B", "#777777", "#000000")


def levels(canvas: Canvas, runs: DataFrame) -> str:
    runs = _quadratic(runs, ["level_nodes", "level_ranks", "modulus"], " (set 'levels: true')")
    runs = runs.sort_values(CIRCUIT).drop_duplicates(["row", "label"])
    titles, is_several = row_titles(runs), runs["label"].nunique() > 1
    for panel, row in zip(canvas.panels(list(titles.values())), titles, strict=True):
        for run in runs[runs["row"] == row].to_dict("records"):
            style = canvas.styles[run["label"]]
            nodes = {"color": style.colour, "linestyle": style.dashes if is_several else "-"}
            bound = run["modulus"] * np.exp2(run["level_ranks"])
            for values, look in ((run["level_nodes"], nodes), (bound, _BOUND)):
                panel.plot(np.arange(len(values)) + 1, values, drawstyle="steps-mid", **look)
            canvas.explain_simulator(run["label"], marker="none", **nodes)
    canvas.explain_mark("bound, r · 2ᵖ", **_BOUND)
    canvas.label("Level", "Nodes in the level")
    return (
        "Nodes per level for each row's first circuit, and their bound: r is the modulus, and p "
        "the cut-rank at that level."
    )


def size_bound(canvas: Canvas, runs: DataFrame) -> str:
    runs = _quadratic(runs, ["nodes", "variables", "width", "modulus"])
    runs = runs[runs["modulus"] <= 8]  # The theorem's 2³ is the modulus of its gate set.
    if runs.empty:
        raise NothingToDrawError("no diagram has a modulus of at most 8")
    bounds = runs["variables"].astype(float) * 2 ** (runs["width"].astype(float) + 3)
    (panel,) = canvas.panels([""])
    for index, (family, part) in enumerate(runs.groupby("family", sort=False)):
        look: dict[str, Any] = dict(_shade(index).filled(), linestyle="none", markersize=3.2)
        canvas.series(panel, bounds[part.index], part["nodes"], **look)
        canvas.explain(family_name(str(family)), **look)
    wrong = runs[runs["verdict"] == Verdict.DISAGREE]
    cross_out(canvas, panel, bounds[wrong.index], wrong["nodes"])
    ends = [bounds.min() / 2, bounds.max() * 2]
    panel.plot(ends, ends, **_BOUND)
    canvas.explain("bound", **_BOUND)
    canvas.label("Bound, n · 2ʷ⁺³", axis_title("nodes"), log="xy")
    return "Size of each diagram against its bound, for n variables in an order of width w."


def growth(canvas: Canvas, runs: DataFrame) -> str:
    runs = _with_n_and_k(runs)
    runs = runs.assign(nodes=numeric(runs, ["nodes"])["nodes"].where(runs["status"] == Status.OK))
    runs = runs.dropna(subset="nodes")
    if runs.empty:
        raise NothingToDrawError("no finished run has a number for 'nodes'")
    label = labels_of(runs)[0]
    runs = runs[runs["label"] == label]
    constant = (runs["nodes"] / (runs["n"] * np.exp2(runs["k"]))).max()
    (panel,) = canvas.panels([""])
    for index, (k, part) in enumerate(runs.groupby("k")):
        style, sizes = _shade(index), np.unique(part["n"])
        _draw_against_n(canvas, panel, part["nodes"], part["n"], style)
        guide = constant * sizes * np.exp2(part["k"].iloc[0])
        panel.plot(sizes, guide, color=style.colour, linestyle="--", linewidth=0.8)
        canvas.explain(f"k = {k:g}", **style.filled())
    canvas.explain(f"{constant:.2g} · n · 2ᵏ", **(_BOUND | {"color": GREY}))
    canvas.tick_at(panel, {n: str(n) for n in runs["n"]})
    canvas.label("Qubits n", axis_title("nodes"), log="xy")
    return (
        f"Diagram size for {label} (mean and range) beside c · n · 2ᵏ, where c is the least "
        "constant that covers every circuit."
    )


def widths(canvas: Canvas, runs: DataFrame) -> str:
    names = {
        "treewidth": ("treewidth, upper bound", Style("#000000", "v")),
        "treewidth_lower": ("treewidth, lower bound", Style("#777777", "^")),
        "linear_rank_width": ("linear rank-width, upper bound", Style(_SHADES[0], "s")),
        "rank_width": ("rank-width, upper bound", Style(_SHADES[2], "o", (0, (2, 1.5)))),
    }
    runs = _with_n_and_k(runs).drop_duplicates(CIRCUIT)
    values = numeric(runs, names).dropna(axis=1, how="all")
    if values.empty:
        raise NothingToDrawError("no circuit has its widths")
    groups = list(runs.groupby(runs["row"].map(row_titles(runs, without=["n"])), sort=False))
    panels = canvas.panels([str(title) for title, _ in groups])
    for panel, (_, part) in zip(panels, groups, strict=True):
        for name in values.columns:
            text, style = names[name]
            _draw_against_n(canvas, panel, values[name][part.index], part["n"], style)
            canvas.explain(text, **style.joined())
        canvas.tick_at(panel, {n: str(n) for n in part["n"]})
        panel.axhline(part["k"].iloc[0] + 1, **_BOUND)
    canvas.explain("k + 1", **_BOUND)
    panels[0].set_ylim(bottom=0)
    canvas.label("Qubits n", "Width", log="")
    return "Widths of the variable graph against n (mean and range), beside k + 1."


def _draw_against_n(
    canvas: Canvas, panel: Axes, values: "Series[float]", sizes: "Series[int]", style: Style
) -> None:
    line = values.groupby(sizes.rename("x")).agg(value="mean", low="min", high="max").reset_index()
    canvas.series(panel, line["x"], line["value"], **style.joined())
    draw_ranges(canvas, panel, line, style.colour)


def _shade(index: int) -> Style:
    return Style(_SHADES[index % len(_SHADES)], nth_style(index).marker)


def _quadratic(runs: DataFrame, fields: list[str], hint: str = "") -> DataFrame:
    """The bounds hold for quadratic sums, which are built level by level."""
    known = runs.reindex(columns=[*fields, "construction"])
    runs = runs[known.notna().all(axis=1) & (known["construction"] == "levels")]
    if runs.empty:
        raise NothingToDrawError(f"no run on a quadratic sum has {', '.join(fields)}{hint}")
    return runs


def _with_n_and_k(runs: DataFrame) -> DataFrame:
    rows = {
        row: each
        for row, each in row_parameters(runs).items()
        if each.get("n") and each.get("k") is not None
    }
    if not rows:
        raise NothingToDrawError("no row has the parameters n and k")
    runs = runs[runs["row"].isin(rows)]
    return runs.assign(
        **{key: runs["row"].map(lambda row, key=key: rows[row][key]) for key in "nk"}
    )
