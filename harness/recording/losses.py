"""Telling the reader of a results folder what it has lost."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from feynbench.harness.recording import store
from feynbench.reports.wording import counted

_log = logging.getLogger(__name__)

_Files = Mapping[str, store.RecordFile]


def lost_lines(path: Path, found: store.RecordFile, written: int) -> str | None:
    """The damage to a file of records, which had at least `written` lines."""
    if found.unreadable_at:
        first, *others = found.unreadable_at
        more = f", like {counted(len(others), 'other line')}" if others else ""
        return f"{path}:{first}: the line is cut short or damaged{more}"
    if found.readable_lines < written:
        return f"{path} has {found.readable_lines} of its {counted(written, 'line')} left"
    return None


def warn_of_losses(
    folder: Path, sweep: store.Record, cases: Sequence[store.Record], files: _Files
) -> None:
    """One warning for each file that lacks something."""
    written = sweep.get("lines", {})
    cut = (lost_lines(folder / name, found, written.get(name, 0)) for name, found in files.items())
    losses = list(filter(None, cut))
    if not written and not losses:
        losses += _signs_of_cuts(folder, sweep, cases, files)
    is_shipped = store.is_shipped(folder)
    restore = "Restore the file that came with feynbench"
    for loss in losses:
        remedy = restore if is_shipped else "Run the sweep again to make up for what is missing"
        _log.warning("Warning: %s. %s.", loss, remedy)
    runs, setups = files[store.RUNS].latest, store.read_setups(folder / store.PROVENANCE).sound
    used = (runs[key].setup for key in _run_ids(cases) if key in runs)
    if count := sum(bool(key) and key not in setups for key in used):
        _log.warning(
            "Warning: %s is damaged or missing, so the machine and versions of %s are unknown. %s.",
            folder / store.PROVENANCE,
            counted(count, "run"),
            restore
            if is_shipped
            else "Running the sweep again restores them if they have not changed; "
            "otherwise use '--retry ok'",
        )


def _signs_of_cuts(
    folder: Path, sweep: store.Record, cases: Sequence[store.Record], files: _Files
) -> Iterator[str]:
    """For the folder of a release that did not write down the lengths of its files."""
    runs = files[store.RUNS].latest
    if unlisted := len(runs.keys() - _run_ids(cases)):
        yield (
            f"{folder / store.CASES} leaves out {counted(unlisted, 'recorded run')}: "
            "it was cut short, or the config has changed"
        )
    absent = {each["label"] for each in sweep["simulators"] if "missing" in each}
    due = {
        store.RUNS: {r["id"] for case in cases for r in case["runs"] if r["label"] not in absent},
        store.WIDTHS: {case["digest"] for case in cases},
    }
    for name, ids in due.items():
        if lacking := len(ids - files[name].latest.keys()):
            yield (
                f"{folder / name} lacks {counted(lacking, 'record')}: "
                "it was cut short, or the sweep is unfinished"
            )


def _run_ids(cases: Sequence[store.Record]) -> set[str]:
    return {run["id"] for case in cases for run in case["runs"]}
