"""The report as one HTML page that needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from feynbench.reports.fields import FLAGS, NOT_RUN
from feynbench.reports.presentations import presentations
from feynbench.reports.runs import each_record_once, sweep_of, verdict_counts
from feynbench.reports.tables.notes import checked_sentence
from feynbench.reports.tables.table import Column, Table, printable
from feynbench.reports.wording import capitalised
from feynbench.schema.names import Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

    from feynbench.reports.plots import Plot

_PIXELS_PER_INCH = 140
_PAGE_PIXELS = 1310  # A screen of 1366, less the margins and a scroll bar.
_MOST_CHARACTERS = 45  # Longer text wraps: see `.text` in page.html.
_LEFT_OUT = ("format", "report", "setups")


def html_page(name: str, frame: DataFrame, tables: list[Table], plots: list[Plot]) -> str:
    import jinja2

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, keep_trailing_newline=True)
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    facts = {"Machine and software": frame.attrs.get("provenance", {}), "Sweep": sweep_of(frame)}
    return template.render(
        name=printable(name),
        counts=list(_counts(each_record_once(frame))),
        capitalised=capitalised,
        is_shipped=frame.attrs.get("shipped", False),
        checked=checked_sentence(frame),
        is_disputed=verdict_counts(frame)[Verdict.DISAGREE] > 0,
        tables=[
            (table, table.panels(lambda part: _pixels(part) <= _PAGE_PIXELS))
            for table in sorted(tables, key=lambda table: not table.stands_alone)
        ],
        plots=map(_figure, plots),
        failures=list(_failures(frame)) if len(frame) else [],
        provenance={
            title: {
                key: _in_words(value)
                for key, value in each.items()
                if key not in _LEFT_OUT and value != []
            }
            for title, each in facts.items()
        },
    )


def _pixels(table: Table) -> float:
    """At least the table's width at 13 px, in a font as wide as DejaVu Sans."""

    def width(column: Column) -> float:
        longest = max(len(cell.text) for cell in column.cells)
        return 16 + max(9.2 * len(column.heading), 8.3 * min(longest, _MOST_CHARACTERS))

    return sum(max(16 + 9.2 * len(name), sum(map(width, group))) for name, group in table.groups())


def _counts(frame: DataFrame) -> Iterator[tuple[str, bool]]:
    yield f"{len(frame)} runs", False
    if len(frame):
        counts = frame["status"].value_counts().to_dict()
        counts[NOT_RUN] = frame.attrs.get("pending", 0)
        yield f"{counts.get(Status.OK, 0)} finished", False
        for name, (_, meaning) in FLAGS.items():
            if counts.get(name):
                yield f"{counts[name]} {meaning}", True


def _figure(plot: Plot) -> dict[str, Any]:
    """As an image, an SVG keeps its ids and styles to itself."""
    return {
        "caption": printable(plot.caption),
        "pixels": round(_PIXELS_PER_INCH * plot.figure.get_figwidth()),
        "source": "data:image/svg+xml," + quote(plot.files["svg"], safe=" =:/;,()"),
    }


def _failures(frame: DataFrame) -> Iterator[dict[str, Any]]:
    """Every failed or disputed run. Those of one simulator with one message are listed together."""
    runs = frame[(frame["status"] != Status.OK) | (frame["verdict"] == Verdict.DISAGREE)]
    of_tasks = (name for each in presentations(runs).values() for name in each.answer_fields)
    shown = dict.fromkeys(["re", "im", "log2_abs", "phase", *of_tasks, "precision"])
    answers = runs.reindex(columns=list(shown))
    messages = runs.reindex(columns=["message"])["message"].astype(object).fillna("No message.")
    circuits: dict[tuple[str, str, str], list[str]] = {}
    lines = zip(runs["label"], runs["status"], messages, runs["circuit"], strict=True)
    for index, (label, status, message, circuit) in enumerate(lines):
        if status == Status.OK:
            status, message = Verdict.DISAGREE, _in_words(answers.iloc[index].dropna().to_dict())
        circuits.setdefault((label, status, message), []).append(printable(circuit))
    for (label, status, message), names in circuits.items():
        yield {
            "label": printable(label),
            "outcome": FLAGS.get(status, ("", status))[1],
            "message": "\n".join(map(printable, message.expandtabs().splitlines())),
            "circuits": names,
        }


def _in_words(value: Any) -> str:
    """
    >>> _in_words([{"name": "quimb", "options": {}}, {"n": [20, 30]}])
    'name = quimb; n = 20, 30'
    """
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {text}" for key in value if (text := _in_words(value[key])))
    if isinstance(value, list):
        is_nested = any(isinstance(each, Mapping) for each in value)
        return ("; " if is_nested else ", ").join(map(_in_words, value))
    return printable(value)
