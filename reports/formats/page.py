"""The report as one HTML page that needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from feynbench.reports.fields import FLAGS
from feynbench.reports.runs import sweep_of
from feynbench.reports.tables.table import Table, printable

if TYPE_CHECKING:
    from pandas import DataFrame

    from feynbench.reports.plots import Plot

_PIXELS_PER_INCH = 140
_LEFT_OUT = ("format", "report", "setups")


def html_page(name: str, frame: DataFrame, tables: list[Table], plots: list[Plot]) -> str:
    import jinja2

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, keep_trailing_newline=True)
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    facts = {"Machine and software": frame.attrs.get("provenance", {}), "Sweep": sweep_of(frame)}
    return template.render(
        name=printable(name),
        counts=list(_counts(frame)),
        tables=tables,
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


def _counts(frame: DataFrame) -> Iterator[tuple[str, bool]]:
    yield f"{len(frame)} runs", False
    if len(frame):
        counts = frame["status"].value_counts().to_dict()
        counts["disagree"] = (frame["verdict"] == "disagree").sum()
        counts["not_run"] = frame.attrs.get("pending", 0)
        yield f"{counts.get('ok', 0)} finished", False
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
    runs = frame[(frame["status"] != "ok") | (frame["verdict"] == "disagree")]
    answers = runs.reindex(columns=["re", "im", "log2_abs", "phase", "probability"])
    messages = runs.reindex(columns=["message"])["message"].astype(object).fillna("No message.")
    circuits: dict[tuple[str, str, str], list[str]] = {}
    lines = zip(runs["label"], runs["status"], messages, runs["circuit"], strict=True)
    for index, (label, status, message, circuit) in enumerate(lines):
        if status == "ok":
            status, message = "disagree", _in_words(answers.iloc[index].dropna().to_dict())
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
