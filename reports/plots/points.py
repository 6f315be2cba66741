"""Runs as points of a plot, and the limit and failures beside them."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from pandas import DataFrame

from feynbench.reports.fields import FLAGS
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.style import GREY
from feynbench.reports.runs import CIRCUIT, numeric, row_parameters, settings, sweep_of

LIMIT_LINE: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 0.7, "zorder": 1}


def circuit_points(runs: DataFrame, field: str) -> DataFrame:
    """One line per circuit and label, with the median `value` of `field` over the good repeats.

    `low` and `high` are their extremes. `flag` is the letter of a failure or of a disputed answer.
    """
    good = (runs["status"] == "ok") & (runs["verdict"] != "disagree")
    letters = {status: letter for status, (letter, _) in FLAGS.items()}
    flags = runs["status"].replace("ok", "disagree").map(letters).where(~good)
    values = runs[[*CIRCUIT, "label"]].assign(value=numeric(runs, [field])[field].where(good))
    repeats = values.assign(flag=flags).groupby([*CIRCUIT, "label"], sort=False)
    points = repeats.agg(
        value=("value", "median"),
        low=("value", "min"),
        high=("value", "max"),
        flag=("flag", "first"),
    )
    if points["value"].isna().all() and not (
        limit_of(runs, field) and points["flag"].notna().any()
    ):
        raise NothingToDrawError(f"no finished run has a number for {field!r}")
    return points.reset_index()


def limit_of(runs: DataFrame, field: str) -> float | None:
    limits = sweep_of(runs).get("limits") or {}
    if field == "peak_mb":
        return limits.get("memory_bytes", 0) / 1e6 or None
    return limits.get("time_s") if field in ("total_s", "plan_s", "contract_s") else None


def flag_at_limit(field: str) -> str:
    """The letter of the runs that reached the limit on `field`. No other failure belongs on it."""
    return "M" if field == "peak_mb" else "T"


def draw_limit(canvas: Canvas, panels: Iterable[Axes], limit: float | None) -> None:
    if limit:
        for panel in panels:
            panel.axhline(limit, **LIMIT_LINE)
            panel.update_datalim([(0, limit)], updatex=False)
        canvas.explain("limit", **LIMIT_LINE)


def explain_hollow(canvas: Canvas, text: str) -> None:
    canvas.explain(text, color=GREY, marker="o", markerfacecolor="white", linestyle="none")


def row_titles(runs: DataFrame, without: Sequence[str] = ()) -> dict[int, str]:
    """For each row, what tells it from the others apart from the parameters in `without`."""
    rows = runs.drop_duplicates("row").set_index("row")
    families, tasks = rows["family"].to_dict(), rows["task"].to_dict()
    words = {
        row: [
            families[row],
            tasks[row],
            *settings({k: v for k, v in p.items() if k not in without}),
        ]
        for row, p in row_parameters(runs).items()
    }
    shared = set.intersection(*map(set, words.values()))
    return {row: ", ".join(w for w in each if w not in shared) for row, each in words.items()}
