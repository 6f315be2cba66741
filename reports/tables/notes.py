"""What a table says about its method, its marks and the checking of its answers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import FLAGS
from feynbench.reports.runs import (
    CIRCUIT,
    due_labels,
    each_record_once,
    in_single_precision,
    is_approximate,
    is_true,
    labels_of,
    sweep_of,
    verdict_counts,
)
from feynbench.reports.tables.table import Column
from feynbench.reports.wording import counted, listing, options_sentence
from feynbench.schema.names import Drawn, Status, Verdict
from feynbench.schema.presentation import noise_text

if TYPE_CHECKING:
    from pandas import DataFrame

_CIRCUITS_NAMED = 5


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
        texts["threads"] = counted(threads, "thread")
    return texts


def averaging(runs: DataFrame) -> str:
    """What a figure of these runs is a mean of, or nothing if it is a single run's."""
    counts = runs.groupby("row")["instance"].nunique().unique()
    repeats = sweep_of(runs).get("repeats", 1)
    median = f"the median of {repeats} runs"
    if list(counts) == [1]:
        return f"Each figure is {median}." if repeats > 1 else "Each row is one circuit."
    circuits = counted(counts[0], "circuit") if len(counts) == 1 else "the row's circuits"
    return f"Figures are means over {circuits}{f', each {median}' if repeats > 1 else ''}."


def conditions(runs: DataFrame) -> Iterator[str]:
    """The limits, the machines, and how each simulator was set."""
    sweep = sweep_of(runs)
    if limits := limit_texts(sweep):
        yield f"Limits per run: {', '.join(limits.values())}."
    if (jobs := runs.attrs.get("provenance", {}).get("jobs") or 1) > 1:
        yield f"Up to {jobs} runs went at once, on cores of their own."
    if "host" in runs and (hosts := runs["host"].nunique()) > 1:
        yield f"The runs come from {hosts} hosts."
    present = labels_of(runs)
    for simulator in sweep.get("simulators", []):
        label, options = simulator.get("label"), simulator.get("options") or {}
        if label in present and (sentence := options_sentence(label, options)):
            yield sentence
    yield from precisions(runs)
    yield from accuracy(runs)
    yield from not_installed(runs)
    drawn = runs.drop_duplicates(CIRCUIT).reindex(columns=["drawn"])["drawn"].value_counts()
    if count := drawn.get(Drawn.APPROXIMATELY, 0):
        yield f"On {counted(count, 'circuit')}, the likely outcome was drawn only approximately."
    if count := drawn.get(Drawn.FAILED, 0):
        yield f"On {counted(count, 'circuit')}, no likely outcome could be drawn, so nothing ran."


def not_installed(runs: DataFrame) -> Iterator[str]:
    """The simulators that these rows were meant for, and that the sweep had to go on without."""
    missing = [
        each["label"] for each in sweep_of(runs).get("simulators", []) if each.get("missing")
    ]
    due = {label for labels in due_labels(runs).values() for label in labels} if missing else set()
    if labels := [label for label in missing if label in due]:
        yield f"Not installed: {listing(labels)}."


def precisions(runs: DataFrame) -> Iterator[str]:
    answers = runs[runs["status"] == Status.OK]
    shares = in_single_precision(answers).groupby(answers["label"], sort=False).mean()
    for labels, extent in ((shares == 1, ""), (shares.between(0, 1, "neither"), " in some runs")):
        if labels.any():
            yield f"{listing(list(labels.index[labels]))} ran in single precision{extent}."


def accuracy(runs: DataFrame) -> Iterator[str]:
    """Who approximated, whose answers lost their digits, and which cannot be told from zero."""
    runs = each_record_once(runs)
    if labels := list(runs["label"][is_approximate(runs)].unique()):
        yield f"{listing(labels)} gave approximate answers, which confirm and refute nothing."
    imprecise = runs["label"][is_true(runs, "imprecise")].value_counts(sort=False)
    if counts := [f"{counted(count, 'answer')} of {label}" for label, count in imprecise.items()]:
        yield f"Rounding left too few digits in {listing(counts)}."
    noise = runs[is_true(runs, "only_noise")].drop_duplicates(["label", "circuit"])
    for run in noise.head(_CIRCUITS_NAMED).to_dict("records"):
        yield f"{run['label']} on {run['circuit']} cannot be told from zero: {noise_text(run)}."
    if len(noise) > _CIRCUITS_NAMED:
        yield f"The same holds for {counted(len(noise) - _CIRCUITS_NAMED, 'more answer')}."


def marks(columns: Iterable[Column], partial: str = "a mean over only the runs") -> Iterator[str]:
    """The legend of the marks that are in use."""
    cells = [cell for column in columns for cell in column.cells]
    if any(cell.partial for cell in cells):
        yield f"A star (*) marks {partial} that finished."
    if any(cell.wrong for cell in cells):
        yield "A dagger (†) marks a figure that includes a run whose answer failed the cross-check."
    if any(cell.imprecise for cell in cells):
        yield "A double dagger (‡) marks a figure that includes an imprecise answer."
    if any(cell.approximate for cell in cells):
        yield "≈ marks a figure that includes an approximate answer."
    if any(cell.unchecked for cell in cells):
        yield "A question mark (?) marks a value that no other simulator confirms."


def flag_legend(texts: Iterable[str]) -> str:
    """What the letters in `texts` mean, such as "T timed out, E failed"."""
    shown = "".join(texts)
    return ", ".join(f"{letter} {meaning}" for letter, meaning in FLAGS.values() if letter in shown)


def checked_sentence(runs: DataFrame) -> str:
    counts = verdict_counts(runs)
    agree, disagree = counts[Verdict.AGREE], counts[Verdict.DISAGREE]
    parts = [
        f"{agree} agree{'s' * (agree == 1)}",
        f"{disagree} disagree{'s' * (disagree == 1)}",
        f"{counts[Verdict.UNCHECKED]} went unchecked",
    ]
    for verdict in (Verdict.APPROXIMATE, Verdict.UNRESOLVED):
        if count := counts[verdict]:
            parts.append(f"{count} {'is' if count == 1 else 'are'} {verdict}")
    return f"Of {counted(sum(counts.values()), 'answer')}, {listing(parts)}."


def cross_check(runs: DataFrame) -> Iterator[str]:
    yield checked_sentence(runs)
    answers = runs[runs["status"] == Status.OK]
    if len(each_record_once(answers)) < len(answers):
        yield "A run that identical circuits or settings share is counted once."
    for verdict, words in ((Verdict.DISAGREE, "Disagreement"), (Verdict.UNRESOLVED, "Unresolved")):
        by_circuit = answers[answers["verdict"] == verdict].groupby("circuit")["label"].unique()
        for circuit, labels in by_circuit.head(_CIRCUITS_NAMED).items():
            yield f"{words} on {circuit}: {', '.join(labels)}."
        if len(by_circuit) > _CIRCUITS_NAMED:
            yield f"{words} on {counted(len(by_circuit) - _CIRCUITS_NAMED, 'more circuit')}."
