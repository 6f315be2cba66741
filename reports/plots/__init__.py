"""The plots that the `report:` section asks for, or a default set. This loads matplotlib."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from pandas import DataFrame

from feynbench.circuits import InputError
from feynbench.reports.names import file_stems
from feynbench.reports.options import FORMATS, check_report_options
from feynbench.reports.plots import best_peer, circuits, porter_thomas, scaling, theory
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.files import figure_bytes
from feynbench.reports.plots.points import subject
from feynbench.reports.plots.style import FONTS, RC, simulator_styles
from feynbench.reports.presentations import table_presentation
from feynbench.reports.runs import (
    in_single_precision,
    is_approximate,
    labels_of,
    report_options,
    select,
    split_by_table,
    sweep_of,
    with_tasks,
)
from feynbench.reports.tables.notes import not_installed
from feynbench.reports.wording import options_sentence

_log = logging.getLogger(__name__)

_KINDS = {
    "scaling": scaling.scaling,
    "expectation": scaling.expectation,
    "speedup": best_peer.speedup,
    "solved": circuits.solved,
    "versus": circuits.versus,
    "scatter": circuits.scatter,
    "porter_thomas": porter_thomas.porter_thomas,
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
    entries = options["plots"] if "plots" in options else list(_default_plots(frame))
    for stem, entry in zip(file_stems(map(_name, entries)), entries, strict=True):
        widths = dict.fromkeys(entry.get("width", options.get("width", [None])))
        try:
            for width in widths:
                with _looks(frame, entry):
                    figure, caption = _draw(frame, entry, width)
                    files = {each: figure_bytes(figure, each) for each in formats}
                yield Plot(f"{stem}-{width}" if len(widths) > 1 else stem, caption, figure, files)
        except NothingToDrawError as cause:
            if "plots" in options:
                _log.warning("The plot %r is left out: %s.", stem, cause)


def one_figure(frame: DataFrame, keys: Mapping[str, Any]) -> Figure:
    """The plot that the entry `keys` of `plots` stands for. See `feynbench.reports.draw_figure`."""
    if frame.empty:
        raise InputError("there are no runs to draw")
    frame = with_tasks(frame).sort_values("row", kind="stable")
    options = report_options(frame)
    section = {"speedups": options.get("speedups", []), "plots": [dict(keys)]}
    (entry,) = check_report_options(section, _all_labels(frame))["plots"]
    try:
        with _looks(frame, entry):
            return _draw(frame, entry, entry.get("width", options.get("width", [None]))[0])[0]
    except NothingToDrawError as cause:
        raise InputError(f"nothing to draw: {cause}") from None


def _looks(frame: DataFrame, entry: Mapping[str, Any]) -> AbstractContextManager[None]:
    font = entry.get("font") or report_options(frame).get("font", "sans")
    return matplotlib.style.context(["default", RC, FONTS[font]])


def _all_labels(frame: DataFrame) -> list[str]:
    configured = [simulator["label"] for simulator in sweep_of(frame).get("simulators", [])]
    return list(dict.fromkeys([*configured, *labels_of(frame)]))


def _draw(frame: DataFrame, entry: Mapping[str, Any], width: str | None) -> tuple[Figure, str]:
    """The figure and its caption."""
    if (runs := select(frame, entry)).empty:
        raise NothingToDrawError("no run passes its 'family', 'where' and 'simulators'")
    settings = {
        simulator["label"]: simulator.get("options") or {}
        for simulator in sweep_of(frame).get("simulators", [])
    }
    single_precision_labels = set(runs["label"][in_single_precision(runs)])
    approximate_labels = set(runs["label"][is_approximate(runs)])
    remarks = {
        label: _remark(
            label,
            settings.get(label, {}),
            label in single_precision_labels,
            label in approximate_labels,
        )
        for label in labels_of(runs)
    }
    canvas = Canvas(entry, simulator_styles(_all_labels(frame)), width, remarks)
    content = _KINDS[entry["kind"]](canvas, runs)
    about = subject(runs)
    notes = (
        options_sentence(label, settings.get(label, {})) for label in dict.fromkeys(canvas.named)
    )
    return canvas.finish(), " ".join(
        filter(None, [about and f"{about}.", content, *notes, *not_installed(runs)])
    )


def _remark(label: str, options: Mapping[str, Any], is_single: bool, approximates: bool) -> str:
    """What a reader must know to judge a simulator's curve."""
    remarks = ["single precision"] if is_single and "single" not in label else []
    if approximates and "approximate" not in label:
        remarks.append("approximate")
    if options.get("max_time"):
        remarks.append(f"search capped at {options['max_time']} s")
    elif options.get("max_repeats"):
        remarks.append(f"search capped at {options['max_repeats']} trials")
    return "; ".join(remarks)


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
        if table_presentation(runs).value_axis:
            yield {"kind": "expectation", "name": f"value {name}", **rows}
        for kind in table_presentation(runs).plots:
            yield {"kind": kind, "name": f"{kind} {name}", **rows}
    for entry in report_options(frame).get("speedups", []):
        if entry.get("best") == "row":
            yield {"kind": "speedup", "name": entry.get("name"), "speedup": entry.get("name")}
    yield {"kind": "solved"}
    if len(labels := labels_of(frame)) > 1:
        y = "feynrank" if "feynrank" in labels else labels[0]
        rivals = [label for label in labels if label != y]
        yield {"kind": "versus", "x": "quimb" if "quimb" in rivals else rivals[0], "y": y}
    yield {"kind": "scatter"}
