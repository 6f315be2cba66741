"""The probabilities of scored shots, beside what a random circuit would give."""

from typing import Any

import numpy as np
from pandas import DataFrame

from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.points import row_titles
from feynbench.reports.plots.style import GREY
from feynbench.reports.runs import CIRCUIT, is_approximate, is_undisputed
from feynbench.schema import histogram

_BARS = "#9ECAE1"
_CURVES: tuple[tuple[str, dict[str, Any]], ...] = (
    ("noise, F = 0", {"color": GREY, "linestyle": ":", "linewidth": 1}),
    ("exact samples, F = 1", {"color": "black", "linestyle": "--", "linewidth": 0.8}),
    ("F = the linear score", {"color": "#08306B", "linestyle": "-", "linewidth": 1}),
)


def porter_thomas(canvas: Canvas, runs: DataFrame) -> str:
    if "histogram" in runs:
        runs = runs[runs["histogram"].notna() & is_undisputed(runs) & ~is_approximate(runs)]
    if "histogram" not in runs or runs.empty:
        raise NothingToDrawError("no shots have been scored by an exact simulator")
    runs = runs.sort_values(CIRCUIT).drop_duplicates("row")
    titles = row_titles(runs)
    edges = histogram.LOWEST + histogram.WIDTH * np.arange(histogram.BINS + 1)
    x = np.linspace(edges[0], edges[-1], 200)
    for panel, run in zip(
        canvas.panels(list(titles.values())), runs.to_dict("records"), strict=True
    ):
        density = np.array(run["histogram"]) / (run["shots"] * histogram.WIDTH)
        panel.stairs(density, edges, fill=True, color=_BARS)
        for fidelity, (_, look) in zip((0, 1, np.clip(run["linear"], 0, 1)), _CURVES, strict=True):
            panel.plot(x, (1 + fidelity * (np.exp(x) - 1)) * np.exp(x - np.exp(x)), **look)
        score = f"{run['linear']:.3f} ± {run['linear_error']:.3f}\n{run['shots']:,.0f} shots"
        panel.text(0.03, 0.96, score, transform=panel.transAxes, va="top")
        panel.set_xlim(edges[0], edges[-1])
    canvas.explain("shots", color=_BARS, linewidth=5)
    for text, look in _CURVES:
        canvas.explain_mark(text, **look)
    canvas.label("ln(D · p)", "Density of shots", log="")
    return (
        "The exact probability p of each shot, among D outcomes, for each row's first circuit. The "
        "curves are those of a Porter-Thomas distribution sampled with fidelity F."
    )
