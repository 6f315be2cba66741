"""A results folder as a DataFrame, and its report."""

import logging
import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console

from feynbench.circuits import InputError
from feynbench.harness.cross_check import check_case
from feynbench.harness.recording import store
from feynbench.harness.recording.provenance import differences
from feynbench.harness.recording.reading import recorded_cases
from feynbench.harness.tasks.registry import find_task
from feynbench.reports import print_tables, write_report
from feynbench.reports.runs import numeric
from feynbench.reports.wording import counted
from feynbench.schema.names import COST_FIELDS, WIDTH_FIELDS, Status, Verdict
from feynbench.schema.record import ANSWER_NUMBERS

_log = logging.getLogger(__name__)

_NUMBERS = (*ANSWER_NUMBERS, *COST_FIELDS, *WIDTH_FIELDS)
_MOST_WARNINGS = 20


def load_results(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """One line for each recorded run of the folder's current config, cross-checked.

    `attrs` holds `sweep`, `provenance`, `shipped`, `tasks`, which says how to show each, and
    `pending`, the number of runs with no record yet. docs/results-format.md lists the columns.
    """
    if not isinstance(folder, str | os.PathLike):
        raise TypeError(f"results are named by their folder's path, not {type(folder).__name__}")
    with store.without_collections():
        return _frame(Path(folder))


def _frame(folder: Path) -> pd.DataFrame:
    sweep = store.read_json(folder / store.SWEEP)
    lines: list[store.Record] = []
    pending = 0
    for case in recorded_cases(folder):
        findings = check_case(case.runs, case.fields, case.side)
        lines += (line | found for line, found in zip(case.runs, findings, strict=True))
        pending += case.pending
    if not lines:
        raise InputError(f"{folder}: no run has been recorded yet")
    frame = pd.DataFrame(lines).astype(dict.fromkeys(_NUMBERS, float))
    frame["rounding_error"] = numeric(frame, ["rounding_error"])["rounding_error"]
    if pending:  # Identical circuits share their runs.
        planned = {
            run["id"] for case in store.read_lines(folder / store.CASES) for run in case["runs"]
        }
        pending = len(planned.difference(frame["id"]))
    provenance, shipped = _provenance(folder, frame), store.is_shipped(folder)
    frame.attrs.update(sweep=sweep, provenance=provenance, pending=pending, shipped=shipped)
    tasks = frame["task"].unique()
    frame.attrs["tasks"] = {name: asdict(find_task(name).presentation) for name in tasks}
    return frame


def _provenance(folder: Path, frame: pd.DataFrame) -> store.Record:
    """The setup of most runs, with all those in use and how they differ."""
    recorded = store.read_json(folder / store.PROVENANCE).get("setups", {})
    setups = {key: recorded[key] for key in frame["setup"].value_counts().index if key in recorded}
    commonest: store.Record = next(iter(setups.values()), {})
    return commonest | {"setups": setups, "differences": differences(setups.values())}


def report_results(folder: str | Path) -> bool:
    """Print the tables and write `folder`/report. True if no run failed and none disagrees."""
    frame, console = load_results(folder), Console()
    if frame.attrs["shipped"]:
        # With the tables, so that it stays with them when they are sent to a file.
        console.print(shipped_notice(folder, frame), markup=False, highlight=False)
    print_tables(frame, console)
    return finish_report(frame, Path(folder))


def finish_report(frame: pd.DataFrame, folder: Path) -> bool:
    """Write `folder`/report, and warn of all that is amiss. True as for `report_results`."""
    write_report(frame, folder / "report")
    if pending := frame.attrs["pending"]:
        missing = [
            each["label"] for each in frame.attrs["sweep"]["simulators"] if "missing" in each
        ]
        advice = f"Install {', '.join(missing)}, and run" if missing else "Run"
        _log.warning("Still to do: %s. %s the sweep again.", counted(pending, "run"), advice)
    if changes := frame.attrs["provenance"]["differences"]:
        _log.warning("Warning: these runs mix versions or hardware: %s.", "; ".join(changes))
    is_error = frame["status"] == Status.ERROR.value
    faulty = frame[is_error | (frame["verdict"] == Verdict.DISAGREE.value)]
    for run in faulty.head(_MOST_WARNINGS).to_dict("records"):
        if run["status"] == Status.OK:
            fault = f"disagrees, with {answer_text(run)}"
        else:
            fault = f"failed: {run['message'].splitlines()[0]}"
        _log.warning("%s on %s %s", run["label"], run["circuit"], fault)
    _log.info("The report is in %s.", folder / "report")
    return faulty.empty


def shipped_notice(folder: str | Path, frame: pd.DataFrame) -> str:
    """Whose measurements the records of a shipped folder are."""
    cpu = frame.attrs["provenance"].get("cpu", "another machine")
    return f"The records in {folder} came with feynbench. They were measured on {cpu}, not by you."


def warn_if_shipped(folder: Path, frame: pd.DataFrame) -> None:
    if frame.attrs["shipped"]:
        _log.warning("%s", shipped_notice(folder, frame))


def answer_text(run: Mapping[Any, Any]) -> str:
    """The answer of a line of the DataFrame, in a few words."""
    return find_task(run["task"]).describe(run)
