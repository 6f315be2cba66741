"""The plots that the `report:` section asks for, or a default set. This loads matplotlib."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from pandas import DataFrame

from feynbench.reports.fields import FAMILY_TITLES
from feynbench.reports.names import file_stems
from feynbench.reports.options import FORMATS
from feynbench.reports.plots import circuits, scaling, theory
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.files import figure_bytes
from feynbench.reports.plots.style import RC, simulator_styles
from feynbench.reports.runs import (
    labels_of,
    report_options,
    select,
    split_by_table,
    sweep_of,
    with_tasks,
)

_log = logging.getLogger(__name__)

_KINDS = {
    "scaling": scaling.scaling,
    "solved": circuits.solved,
    "versus": circuits.versus,
    "scatter": circuits.scatter,
    "levels": theory.levels,
    "size_bound": theory.size_bound,
    "growth": theory.growth,
    "widths": theory.widths,
}
_SHORT_NAMES = {"total_s": "time", "peak_mb": "memory"}


@dataclass(frozen=True)
class Plot:
    stem: str
    caption: str
    figure: Figure
    files: Mapping[str, bytes]
    """By format. SVG is always among them, for the HTML page."""


def draw_plots(frame: DataFrame) -> Iterator[Plot]:
    """Each plot at each of its widths. One that was asked for and has no data gets a warning."""
    if frame.empty:
        return
    frame = with_tasks(frame).sort_values("row", kind="stable")
    options = report_options(frame)
    formats = dict.fromkeys([*options.get("formats", FORMATS), "svg"])
    configured = [simulator["label"] for simulator in sweep_of(frame).get("simulators", [])]
    styles = simulator_styles(list(dict.fromkeys([*configured, *labels_of(frame)])))
    entries = options["plots"] if "plots" in options else list(_default_plots(frame))
    for stem, entry in zip(file_stems(map(_name, entries)), entries, strict=True):
        widths = dict.fromkeys(entry.get("width", options.get("width", [None])))
        try:
            if (runs := select(frame, entry)).empty:
                raise NothingToDrawError("no run passes its 'family', 'where' and 'simulators'")
            for width in widths:
                with matplotlib.style.context(["default", RC]):
                    canvas = Canvas(entry, styles, width)
                    caption = _KINDS[entry["kind"]](canvas, runs)
                    figure = canvas.finish()
                    files = {each: figure_bytes(figure, each) for each in formats}
                subject = "; ".join(FAMILY_TITLES.get(f, f) for f in entry.get("family", []))
                caption = f"{subject}. {caption}" if subject else caption
                yield Plot(f"{stem}-{width}" if len(widths) > 1 else stem, caption, figure, files)
        except NothingToDrawError as cause:
            if "plots" in options:
                _log.warning("The plot %r is left out: %s.", stem, cause)


def _name(entry: Mapping[str, Any]) -> str:
    kind, field = entry["kind"], entry.get("y", "total_s")
    if kind == "versus":
        kind = f"{entry['y']} vs {entry['x']}"
    elif kind in ("scaling", "scatter"):
        kind = _SHORT_NAMES.get(field, field) + " by width" * (
            kind == "scatter" and "x" not in entry
        )
    return str(entry.get("name") or " ".join([kind, *entry.get("family", [])]))


def _default_plots(frame: DataFrame) -> Iterator[dict[str, Any]]:
    for name, runs in split_by_table(frame).items():
        rows = {"family": [runs["family"].iloc[0]], "where": {"task": [runs["task"].iloc[0]]}}
        for field, short in _SHORT_NAMES.items():
            yield {"kind": "scaling", "name": f"{short} {name}", "y": field, **rows}
    yield {"kind": "solved"}
    if len(labels := labels_of(frame)) > 1:
        y = "feynrank" if "feynrank" in labels else labels[0]
        rivals = [label for label in labels if label != y]
        yield {"kind": "versus", "x": "quimb" if "quimb" in rivals else rivals[0], "y": y}
    yield {"kind": "scatter"}
