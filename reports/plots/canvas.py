"""A figure of one or more panels that share their titles and a legend."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, log10
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from feynbench.reports.plots.style import INCHES, Style, drawable

MOST_PANELS = 12
_MOST_VECTOR_POINTS = 1500
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEGEND_CHARACTERS_PER_INCH = 17


class NothingToDrawError(Exception):
    """The runs lack what a plot needs. The message says what."""


@dataclass
class Canvas:
    """What a kind of plot draws on. `options` are the plot's entry in `report:`."""

    options: Mapping[str, Any]
    styles: Mapping[str, Style]
    width: str | None
    """`one` or `two` columns; None leaves it to the number of panels."""
    figure: Figure = field(default_factory=lambda: Figure(layout="constrained"))
    legend: dict[str, Line2D] = field(default_factory=dict)
    is_square: bool = False

    def panels(self, titles: Sequence[str], share_x: bool = False) -> list[Axes]:
        """One panel per title, all with the same vertical scale."""
        if len(titles) > MOST_PANELS:
            raise NothingToDrawError(f"it would have {len(titles)} panels. Narrow it with 'where'")
        self.width = self.width or ("one" if len(titles) == 1 else "two")
        columns = 1 if self.width == "one" else 2 if len(titles) == 4 else min(len(titles), 3)
        rows = ceil(len(titles) / columns)
        self.figure.set_size_inches(INCHES[self.width], 0.85 + 1.8 * rows)
        axes: list[Axes] = []
        for index, title in enumerate(titles):
            shared = {"sharey": axes[0], "sharex": axes[0] if share_x else None} if axes else {}
            axes.append(panel := self.figure.add_subplot(rows, columns, index + 1, **shared))
            panel.tick_params(labelleft=index % columns == 0)
            panel.set_title(fill(drawable(title), int(15 * INCHES[self.width] / columns)), y=1)
        return axes

    def explain(self, text: str, **line: Any) -> None:
        """Add an entry to the legend, once."""
        self.legend.setdefault(drawable(text), Line2D([], [], **line))

    def label(self, x: str | Sequence[str], y: str, log: str = "y") -> None:
        """Title the axes and make those in `log` logarithmic, unless the options say otherwise."""
        for index, panel in enumerate(self.figure.axes):
            place = panel.get_subplotspec()
            panel.set_xlabel(
                drawable(self.options.get("xlabel", x if isinstance(x, str) else x[index]))
            )
            if place is not None and place.is_first_col():
                panel.set_ylabel(drawable(self.options.get("ylabel", y)))
            for name in "xy":
                if self.options.get(f"{name}scale", "log" if name in log else "linear") == "log":
                    panel.set(**{f"{name}scale": "log"})
        for panel in self.figure.axes:
            _choose_ticks(panel.xaxis)
            _choose_ticks(panel.yaxis)

    def finish(self) -> Figure:
        """Add the title and the legend, and fix the layout so that every format has the same."""
        inches = self.figure.get_figwidth()
        if title := self.options.get("title"):
            self.figure.suptitle(fill(drawable(title), int(14 * inches)))
        if self.legend:
            room = int(_LEGEND_CHARACTERS_PER_INCH * inches)
            texts = [fill(text, room - 8) for text in self.legend]
            columns = _legend_columns([min(len(text), room - 8) + 6 for text in texts], room)
            blanks = [" "] * len(texts)  # matplotlib would hide a label that starts with "_".
            legend = self.figure.legend(
                self.legend.values(), blanks, loc="outside lower center", ncols=columns
            )
            for entry, text in zip(legend.get_texts(), texts, strict=True):
                entry.set_text(text)
            extra_rows = ceil(len(texts) / columns) - 1
            self.figure.set_figheight(self.figure.get_figheight() + 0.14 * extra_rows)
        for line in (line for panel in self.figure.axes for line in panel.lines):
            line.set_rasterized(len(line.get_path()) > _MOST_VECTOR_POINTS)
        if engine := self.figure.get_layout_engine():
            engine.execute(self.figure)
        self.figure.set_layout_engine(None)
        # Only now: the layout leaves too little room for the titles of a panel of fixed shape.
        for panel in self.figure.axes if self.is_square else ():
            panel.set_box_aspect(1)
        return self.figure


def _legend_columns(lengths: list[int], room: int) -> int:
    """The most columns in which entries of these lengths fit, filled column by column."""
    for rows in range(1, len(lengths)):
        columns = [lengths[start : start + rows] for start in range(0, len(lengths), rows)]
        if sum(map(max, columns)) <= room:
            return len(columns)
    return 1


def _choose_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log":
        decades = log10(high / low)
        steps = (1,) if decades > 2 else (1, 2, 5) if decades > 0.7 else None
        axis.set_major_locator(LogLocator(subs=steps, numticks=9) if steps else MaxNLocator(5))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(_power if decades > 2 else "{:g}".format))
    elif axis.isDefault_majloc:
        axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))


def _power(value: float, _: int) -> str:
    """Plain text, since typesetting each tick as a formula would take most of a report's time."""
    return "10" + str(round(log10(value))).translate(_SUPERSCRIPTS)
