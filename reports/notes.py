"""What a table says about its method and its marks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from feynbench.reports.table import Column, printable

if TYPE_CHECKING:
    from pandas import DataFrame

# The summary's counts that a table shows, each with its letter and its meaning.
FLAGS = {
    "timeout": ("T", "timed out"),
    "out_of_memory": ("M", "out of memory"),
    "unsupported": ("U", "unsupported"),
    "error": ("E", "failed"),
    "not_run": ("N", "not run yet"),
    "disagree": ("D", "DISAGREE with another answer"),
}
# The widths that a table shows, each with its heading and its meaning.
WIDTH_HEADINGS = {
    "treewidth": ("tw", "treewidth"),
    "qubit_order_width": ("lrw-q", "linear rank-width in qubit order"),
    "linear_rank_width": ("lrw", "linear rank-width in the best order found"),
}
_DISAGREEMENTS_NAMED = 5


def table_notes(runs: DataFrame, rows: DataFrame, columns: list[Column]) -> tuple[str, ...]:
    """The notes for a table of `columns`, made from `runs`. Only marks in use are explained."""
    sweep = runs.attrs.get("sweep", {})
    notes = [_method(sweep, rows), *_limits(sweep), *_legend(columns), *_cross_check(runs)]
    return tuple(map(printable, notes))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _method(sweep: Mapping[str, Any], rows: DataFrame) -> str:
    counts = rows["circuits"].unique()
    circuits = _count(counts[0], "circuit") if len(counts) == 1 else "the circuits"
    repeats = sweep.get("repeats", 1)
    median = f", each the median of {repeats} runs" if repeats > 1 else ""
    return (
        "Time in seconds, as contraction/total where split; Mem is peak memory in MB. "
        f"Means over {circuits} per row{median}."
    )


def _limits(sweep: Mapping[str, Any]) -> Iterator[str]:
    limits = sweep.get("limits") or {}
    parts = []
    if time_s := limits.get("time_s"):
        parts.append(f"{time_s:g} s")
    if size := limits.get("memory_bytes"):
        units = (("GB", 10**9), ("GiB", 2**30), ("MiB", 2**20))
        unit, factor = next((unit for unit in units if size % unit[1] == 0), ("MB", 10**6))
        parts.append(f"{size / factor:g} {unit}")
    if threads := sweep.get("threads"):
        parts.append(_count(threads, "thread"))
    if parts:
        yield f"Limits per run: {', '.join(parts)}."


def _legend(columns: list[Column]) -> Iterator[str]:
    if any(column.has_partial for column in columns):
        yield "A star (*) marks a mean over only the runs that finished."
    shown = "".join(cell.text for column in columns if column.is_warning for cell in column.cells)
    if flags := [f"{letter} {meaning}" for letter, meaning in FLAGS.values() if letter in shown]:
        yield f"Flags count runs: {', '.join(flags)}."
    headings = {column.heading for column in columns if column.group}
    if "Zero" in headings:
        yield "Zero: amplitudes that are zero, out of those known; agreement on them proves little."
    if widths := [
        f"{short} {long}" for short, long in WIDTH_HEADINGS.values() if short in headings
    ]:
        yield f"Widths of the variable graph, as upper bounds: {', '.join(widths)}."


def _cross_check(runs: DataFrame) -> Iterator[str]:
    answers = runs[runs["status"] == "ok"]
    if unchecked := int((answers["verdict"] == "unchecked").sum()):
        yield f"{_count(unchecked, 'answer')} could not be cross-checked."
    disputed = answers[answers["verdict"] == "disagree"].groupby("circuit")["label"].unique()
    for circuit, labels in disputed.head(_DISAGREEMENTS_NAMED).items():
        yield f"Disagreement on {circuit}: {', '.join(labels)}."
    if len(disputed) > _DISAGREEMENTS_NAMED:
        yield f"Disagreement on {_count(len(disputed) - _DISAGREEMENTS_NAMED, 'more circuit')}."
