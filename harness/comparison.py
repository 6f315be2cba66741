"""Two results folders compared, or one with the paper."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from feynbench.circuits import InputError
from feynbench.harness.cross_check import answers_differ
from feynbench.harness.recording.provenance import differences
from feynbench.harness.results import answer_text, load_results, shipped_notice
from feynbench.reports.tables import comparison, published
from feynbench.reports.tables.comparison import Comparison
from feynbench.reports.tables.notes import accuracy
from feynbench.schema.names import Status

PAPER = "paper"
_CHANGE_COLUMNS = ["what", "label", "circuit", "a", "b"]


def compare_results(a: str | Path, b: str | Path) -> Comparison:
    """The ratios of folder `b` to folder `a` for each row, and the statuses and answers that moved.

    Either may be the string "paper", which makes the published figures the baseline. A folder of
    that name is "./paper", or a `Path`.
    """
    if PAPER in (a, b):
        runs = load_results(folder := b if a == PAPER else a)
        frames = {folder: runs}
        ratios, names = comparison.ratios_to_paper(runs), ("paper", "here")
        changes, notes = pd.DataFrame(columns=_CHANGE_COLUMNS), list(published.NOTES)
    else:
        before, runs = load_results(a), load_results(b)
        frames = {a: before, b: runs}
        ratios, names = comparison.ratios_between(before, runs), ("A", "B")
        pairs = comparison.paired_runs(before, runs)
        changes = pd.DataFrame(_changes(pairs), columns=_CHANGE_COLUMNS)
        notes = [f"A is {a} and B is {b}.", *_differences(before, runs)]
        if not ratios["paired"].all():
            notes.append("Some rows share no circuit, so their ratios compare different circuits.")
        notes.append(
            f"{len(pairs)} runs are in both, {len(before) - len(pairs)} only in A and "
            f"{len(runs) - len(pairs)} only in B. Changed statuses or answers: {len(changes)}."
        )
    notes += [f"In {key}: {text}" for key, each in frames.items() for text in accuracy(each)]
    notes += [shipped_notice(key, each) for key, each in frames.items() if each.attrs["shipped"]]
    if ratios.empty:
        raise InputError(f"{a} and {b} have no row with a simulator in common")
    return Comparison(names, runs, ratios, changes, tuple(notes))


def _differences(before: pd.DataFrame, after: pd.DataFrame) -> Iterator[str]:
    setups = [each for f in (before, after) for each in f.attrs["provenance"]["setups"].values()]
    if changed := differences(setups):
        yield f"Warning: versions or hardware differ: {'; '.join(changed)}."
    a, b = (
        {"threads": sweep["threads"], **sweep["limits"]}
        | {f"{each['label']}'s options": each["options"] for each in sweep["simulators"]}
        for sweep in (before.attrs["sweep"], after.attrs["sweep"])
    )
    for key in a:
        if a[key] != b.get(key, a[key]):
            yield f"Warning: {key}: {a[key]} in A, {b[key]} in B."


def _changes(pairs: pd.DataFrame) -> Iterator[tuple[str, ...]]:
    """An answer has changed if the cross-check would not accept the two side by side."""
    for pair in pairs.astype(object).where(pairs.notna(), None).to_dict("records"):
        a, b = (_side(pair, suffix) for suffix in ("_a", "_b"))
        if a["status"] != b["status"]:
            yield "status", pair["label"], b["circuit"], a["status"], b["status"]
        elif a["status"] == Status.OK and answers_differ(a, b, b):
            yield "answer", pair["label"], b["circuit"], answer_text(a), answer_text(b)


def _side(pair: dict[Any, Any], suffix: str) -> dict[str, Any]:
    fields = {
        key.removesuffix(suffix): value
        for key, value in pair.items()
        if key.endswith(suffix) and value is not None
    }
    return {"log2_abs": None, **fields, "label": suffix}
