"""What a table says about its method and its marks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import FLAGS, WIDTH_HEADINGS
from feynbench.reports.runs import labels_of, sweep_of
from feynbench.reports.tables.table import Column, printable

if TYPE_CHECKING:
    from pandas import DataFrame

_DISAGREEMENTS_NAMED = 5


def table_notes(runs: DataFrame, rows: DataFrame, columns: list[Column]) -> tuple[str, ...]:
    """The notes for a table of `columns`, made from `runs`. Only marks in use are explained."""
    notes = [*_method(runs, rows, columns), *_legend(columns), *_cross_check(runs)]
    return tuple(map(printable, notes))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def limit_texts(sweep: Mapping[str, Any]) -> dict[str, str]:
    """The `time_limit`, `memory_limit` and `threads` that the sweep states, with their units."""
    limits = sweep.get("limits") or {}
    texts = {}
    if time_s := limits.get("time_s"):
        texts["time_limit"] = f"{time_s:g} s"
    if size := limits.get("memory_bytes"):
        units = (("GB", 10**9), ("GiB", 2**30), ("MiB", 2**20))
        unit, factor = next((unit for unit in units if size % unit[1] == 0), ("MB", 10**6))
        texts["memory_limit"] = f"{size / factor:g} {unit}"
    if threads := sweep.get("threads"):
        texts["threads"] = _count(threads, "thread")
    return texts


def _method(runs: DataFrame, rows: DataFrame, columns: list[Column]) -> Iterator[str]:
    sweep = sweep_of(runs)
    is_split = any(c.heading == "Time" and c.group and "/" in c.cells[0].text for c in columns)
    split = ", as contraction/total where split" if is_split else ""
    yield f"Time is wall time in seconds, planning included{split}; Mem is peak memory in MB."
    counts = rows["circuits"].unique()
    circuits = _count(counts[0], "circuit") if len(counts) == 1 else "the circuits"
    repeats = sweep.get("repeats", 1)
    median = f", each the median of {repeats} runs" if repeats > 1 else ""
    yield f"Means over {circuits} per row{median}."
    if limits := limit_texts(sweep):
        yield f"Limits per run: {', '.join(limits.values())}."
    if (jobs := runs.attrs.get("provenance", {}).get("jobs") or 1) > 1:
        yield f"Up to {jobs} runs went at once, on cores of their own."
    present = labels_of(runs)
    for simulator in sweep.get("simulators", []):
        if simulator.get("label") in present and (options := simulator.get("options")):
            shown = (f"{key} = {value}" for key, value in options.items() if key != "command")
            if text := ", ".join(shown):
                yield f"{simulator['label']} has {text}."
    if "host" in runs and (hosts := runs["host"].nunique()) > 1:
        yield f"The runs come from {hosts} hosts."


def _legend(columns: list[Column]) -> Iterator[str]:
    if any(column.has_partial for column in columns):
        yield "A star (*) marks a mean over only the runs that finished."
    shown = "".join(cell.text for column in columns if column.is_warning for cell in column.cells)
    if flags := [f"{letter} {meaning}" for letter, meaning in FLAGS.values() if letter in shown]:
        yield f"Flags count runs: {', '.join(flags)}."
    headings = {column.heading for column in columns if column.group}
    if "±%" in headings:
        yield "±%: half the range of a circuit's repeated times, in percent of their median."
    if "Zero" in headings:
        yield "Zero: answers that are zero, out of those known; agreement on them proves little."
    if widths := [
        f"{short} is {long}" for short, long in WIDTH_HEADINGS.values() if short in headings
    ]:
        yield f"Of the variable graph, {', '.join(widths)}."
        yield "A width is exact unless marked as an upper (≤) or a lower (≥) bound."


def _cross_check(runs: DataFrame) -> Iterator[str]:
    answers = runs[runs["status"] == "ok"]
    if unchecked := int((answers["verdict"] == "unchecked").sum()):
        yield f"{_count(unchecked, 'answer')} could not be cross-checked."
    disputed = answers[answers["verdict"] == "disagree"].groupby("circuit")["label"].unique()
    for circuit, labels in disputed.head(_DISAGREEMENTS_NAMED).items():
        yield f"Disagreement on {circuit}: {', '.join(labels)}."
    if len(disputed) > _DISAGREEMENTS_NAMED:
        yield f"Disagreement on {_count(len(disputed) - _DISAGREEMENTS_NAMED, 'more circuit')}."
