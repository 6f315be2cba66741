"""A figure of one or more panels that share their titles and a legend."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, log10
from textwrap import fill
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from feynbench.reports.plots.overlaps import legible_labels, reveal_covered
from feynbench.reports.plots.style import INCHES, RC, Style, drawable
from feynbench.reports.wording import capitalised

MOST_PANELS = 12
MOST_TICKS = 40
_MOST_VECTOR_POINTS = 1500
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEGEND_CHARACTERS_PER_INCH = 17


class NothingToDrawError(Exception):
    """The runs lack what a plot needs. The message says what."""


class JournalFigure(Figure):
    """A figure that embeds its fonts as journals ask, whatever the settings of whoever saves it."""

    def savefig(self, *args: Any, **keywords: Any) -> None:
        with matplotlib.rc_context({key: RC[key] for key in ("pdf.fonttype", "ps.fonttype")}):
            super().savefig(*args, **keywords)


@dataclass
class Canvas:
    """What a kind of plot draws on. `options` are the plot's entry in `report:`."""

    options: Mapping[str, Any]
    styles: Mapping[str, Style]
    width: str | None
    """`one` or `two` columns; None leaves it to the number of panels."""
    remarks: Mapping[str, str]
    """For a simulator, what its entry in the legend adds, such as a cap on its search."""
    figure: Figure = field(default_factory=lambda: JournalFigure(layout="constrained"))
    legend: dict[str, Line2D] = field(default_factory=dict)
    is_square: bool = False
    named: list[str] = field(default_factory=list)
    """The simulators in the legend."""
    _marks: dict[str, Line2D] = field(default_factory=dict)
    _series: list[Line2D] = field(default_factory=list)
    _ticks: dict[Axes, dict[float, str]] = field(default_factory=dict)
    _headroom: float = 0

    def panels(self, titles: Sequence[str], share_y: bool = True) -> list[Axes]:
        """One panel per title, by default all with the same vertical scale."""
        if len(titles) > MOST_PANELS:
            raise NothingToDrawError(f"it would have {len(titles)} panels. Narrow it with 'where'")
        self.width = self.width or ("one" if len(titles) == 1 else "two")
        columns = 1 if self.width == "one" else 2 if len(titles) == 4 else min(len(titles), 3)
        rows = ceil(len(titles) / columns)
        self.figure.set_size_inches(INCHES[self.width], 0.85 + 1.8 * rows)
        axes: list[Axes] = []
        for index, title in enumerate(titles):
            shared = {"sharey": axes[0]} if axes and share_y else {}
            axes.append(panel := self.figure.add_subplot(rows, columns, index + 1, **shared))
            panel.tick_params(labelleft=index % columns == 0 or not share_y)
            panel.set_title(
                fill(drawable(capitalised(title)), int(15 * INCHES[self.width] / columns)), y=1
            )
        return axes

    def explain(self, text: str, **line: Any) -> None:
        """Add an entry to the legend, once."""
        self.legend.setdefault(drawable(text), Line2D([], [], **line))

    def explain_mark(self, text: str, **line: Any) -> None:
        """Add an entry that comes after those of all series."""
        self._marks.setdefault(text, Line2D([], [], **line))

    def explain_simulator(self, label: str, *remarks: str, **line: Any) -> None:
        said = "; ".join(filter(None, [*remarks, self.remarks.get(label)]))
        self.explain(f"{label} ({said})" if said else label, **self.styles[label].joined() | line)
        self.named.append(label)

    def series(self, panel: Axes, x: Iterable[float], y: Iterable[float], **line: Any) -> None:
        """Draw points that no later series may hide."""
        self._series += panel.plot(list(x), list(y), zorder=2 + len(self._series) / 1e4, **line)

    def tick_at(self, panel: Axes, sizes: Mapping[float, str]) -> None:
        """Put the horizontal ticks at the sizes that were run, unless those are very many."""
        if len(sizes) <= MOST_TICKS:
            self._ticks[panel] = dict(sorted(sizes.items()))

    def make_room_above(self, points: float) -> None:
        """Raise the titles of all panels alike, so that they stay in line."""
        if points > self._headroom:
            self._headroom = points
            for panel in self.figure.axes:
                panel.set_title(panel.get_title(), y=1, pad=points + 6)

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
            self.figure.suptitle(fill(drawable(capitalised(title)), int(14 * inches)))
        rows = len({panel.get_position().y0 for panel in self.figure.axes})
        self.figure.set_figheight(self.figure.get_figheight() + rows * self._headroom / 72)
        for panel, ticks in self._ticks.items():
            panel.set_xticks(list(ticks), list(ticks.values()))
        self.legend |= self._marks
        if self.legend:
            room = int(_LEGEND_CHARACTERS_PER_INCH * inches)
            texts = [fill(text, room - 8) for text in self.legend]
            columns = _legend_columns([min(len(text), room - 8) + 7 for text in texts], room)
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
        for panel in self.figure.axes:
            panel.apply_aspect()
            reveal_covered(panel, [line for line in self._series if line.axes is panel])
        for panel, ticks in self._ticks.items():
            panel.set_xticks(list(ticks), legible_labels(panel, ticks))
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
        axis.set_major_locator(MaxNLocator(6, integer=high - low > 3, steps=[1, 2, 5, 10]))


def _power(value: float, _: int) -> str:
    """Plain text, since typesetting each tick as a formula would take most of a report's time."""
    return "10" + str(round(log10(value))).translate(_SUPERSCRIPTS)
