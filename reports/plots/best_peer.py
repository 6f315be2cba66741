"""A simulator and the best peer of each row, one line to a row, across families."""

from math import isnan
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from pandas import DataFrame

from feynbench.reports.fields import axis_title
from feynbench.reports.plots import marks
from feynbench.reports.plots.canvas import Canvas, NothingToDrawError
from feynbench.reports.plots.points import limit_of
from feynbench.reports.plots.style import drawable
from feynbench.reports.runs import labels_of
from feynbench.reports.tables.best_peer import Entrant, Match, Standing
from feynbench.reports.tables.best_peer_table import failures_legend, failures_text, result_text
from feynbench.reports.tables.row_names import telling_names
from feynbench.reports.tables.speedups import speedups
from feynbench.schema.names import Status

_MOST_ROWS = 60
_LOSS: dict[str, Any] = {"color": "#C00000", "weight": "bold"}


def speedup(canvas: Canvas, runs: DataFrame) -> str:
    wanted = canvas.options.get("speedup")
    found = next((s for s in speedups(runs) if s.matches and wanted in (None, s.name)), None)
    if found is None:
        raise NothingToDrawError("no row belongs to a speed-up with 'best: row'")
    if len(found.matches) > _MOST_ROWS:
        raise NothingToDrawError(f"it would have {len(found.matches)} rows. Narrow it with 'where'")
    canvas.width = canvas.width or "two"
    (panel,) = canvas.panels([""])
    is_narrow = canvas.width == "one"
    field = "peak_mb" if found.measure == "memory" else "total_s"
    limit = limit_of(runs, field)
    shown = {found.of, *(match.best.label for match in found.matches.values() if match.best)}
    for label in labels_of(runs):
        if label in shown:
            canvas.explain_simulator(label, linestyle="none")
    for line, match in enumerate(found.matches.values()):
        _draw_match(canvas, panel, line, match, limit, field)
        text = result_text(match, found.measure) + "*" * match.ratio.partial
        if match.best and not is_narrow and match.standing is not Standing.UNDECIDED:
            text += f" than {match.best.label}" if "×" in text else f"; {match.best.label} answered"
        look = _LOSS if match.standing is Standing.LOSS else {}
        _write_beside(panel, line, text, size=7, **look)
        if failures := failures_text(match):
            _write_beside(panel, line + 0.42, failures, size=6, color="#555555")
    if limit:
        panel.axvline(limit, **marks.LIMIT_LINE)
        panel.update_datalim([(limit, 0)], updatey=False)
        marks.explain_limit(canvas, field)
    canvas.label(axis_title(field), "", log="x")
    shared, names = telling_names(runs[runs["row"].isin(found.matches)])
    panel.set_title(fill(drawable(shared), 30 if is_narrow else 60))
    texts = [_folded(drawable(names[row]), 24 if is_narrow else 40) for row in found.matches]
    panel.set_yticks(range(len(texts)), texts, size=6 if is_narrow else 7)
    panel.set_ylim(len(texts) - 0.4, -0.6)
    lines = max(2, *(text.count("\n") + 1 for text in texts))
    canvas.figure.set_figheight(0.8 + (0.04 + 0.11 * lines) * len(texts))
    legend = failures_legend(found.matches.values())
    return (
        f"{axis_title(field)} of {found.of} and of the best peer of each row"
        + ", whose time is its contraction alone" * (found.measure == "contraction")
        + f", as means over the row's circuits. On the right is how {found.of} fared"
        + (f", and under that the peers that failed: {legend}." if legend else ".")
    )


def _draw_match(
    canvas: Canvas, panel: Axes, line: int, match: Match, limit: float | None, field: str
) -> None:
    entrants: list[Entrant] = [each for each in (match.best, match.subject) if each]
    means = [each.mean for each in entrants if not isnan(each.mean)]
    colour = _LOSS["color"] if match.standing is Standing.LOSS else "#999999"
    panel.plot(means, [line] * len(means), color=colour, linewidth=0.8, zorder=1)
    stop = Status.OUT_OF_MEMORY if field == "peak_mb" else Status.TIMEOUT
    for each in entrants:
        style = canvas.styles[each.label]
        if each.finished:
            canvas.series(panel, [each.mean], [line], **style.filled(), linestyle="none")
            if each.is_wrong:
                marks.cross_out(canvas, panel, [each.mean], [line])
            if len(each.finished) < match.circuits:
                marks.star(canvas, panel, [each.mean], [line], style.colour)
        elif limit and stop in each.faults:
            canvas.series(panel, [limit], [line], **style.hollow())
            marks.explain_hollow(canvas)


def _folded(name: str, width: int) -> str:
    """On several lines, broken at commas where that is enough."""
    lines: list[str] = []
    for phrase in name.split(", "):
        if lines and len(lines[-1]) + len(phrase) + 2 <= width:
            lines[-1] += f", {phrase}"
        else:
            lines.append(fill(phrase, width))
    return ",\n".join(lines)


def _write_beside(panel: Axes, line: float, text: str, **look: Any) -> None:
    panel.text(
        1.02, line, drawable(text), transform=panel.get_yaxis_transform(), va="center", **look
    )
