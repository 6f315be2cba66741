"""A results folder as a DataFrame, and its report."""

import logging
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from rich.console import Console

from feynbench.circuits import InputError
from feynbench.harness import store
from feynbench.harness.crosscheck import Answer, cross_check
from feynbench.harness.workers.job import Status
from feynbench.harness.workers.tasks import AMPLITUDE_FIELDS
from feynbench.reports import print_tables, write_report

_log = logging.getLogger(__name__)

_WIDTHS = ("variables", "treewidth", "qubit_order_width", "linear_rank_width")
_NUMBERS = (*AMPLITUDE_FIELDS, "total_s", "cpu_s", "peak_mb", *_WIDTHS)
_MOST_WARNINGS = 20


def load_results(folder: str | Path) -> pd.DataFrame:
    """One line for each recorded run of the folder's current config, cross-checked.

    `attrs` holds `sweep`, `provenance`, and `pending`, the number of runs with no record yet.
    docs/results-format.md lists the columns.
    """
    folder = Path(folder)
    sweep = store.read_json(folder / store.SWEEP)
    records = store.latest_records(folder / store.RUNS, "id")
    widths = store.latest_records(folder / store.WIDTHS, "id")
    lines: list[store.Record] = []
    planned = 0
    for case in store.read_records(folder / store.CASES):
        runs = case.pop("runs")
        planned += len(runs)
        shared = dict.fromkeys(_WIDTHS) | widths.get(case["digest"], {}).get("widths", {}) | case
        found = [records[run["id"]] | run for run in runs if run["id"] in records]
        lines += (line | case["parameters"] | shared for line in _checked(found, case))
    if not lines:
        raise InputError(f"{folder}: no run has been recorded yet")
    frame = pd.DataFrame(lines).astype(dict.fromkeys(_NUMBERS, float))
    provenance = store.read_json(folder / store.PROVENANCE)
    frame.attrs.update(sweep=sweep, provenance=provenance, pending=planned - len(lines))
    return frame


def _checked(runs: list[store.Record], case: store.Record) -> Iterator[store.Record]:
    answers = [
        Answer(run["label"], run["log2_abs"], run["phase"], run["error_bound"])
        for run in runs
        if run["status"] == Status.OK
    ]
    verdicts, zero = cross_check(answers, case["log2_typical"])
    remaining = iter(verdicts)
    for run in runs:
        verdict = next(remaining) if run["status"] == Status.OK else "unchecked"
        yield run | {"verdict": verdict, "zero": zero}


def report_results(folder: str | Path) -> bool:
    """Print the tables and write `folder`/report. True if no run failed and none disagrees."""
    frame = load_results(folder)
    print_tables(frame, Console())
    report_folder = Path(folder) / "report"
    write_report(frame, report_folder)
    if pending := frame.attrs["pending"]:
        _log.warning("%d runs are still to do. Run the sweep again to finish it.", pending)
    faulty = frame[(frame["status"] == Status.ERROR.value) | (frame["verdict"] == "disagree")]
    for run in faulty.head(_MOST_WARNINGS).to_dict("records"):
        if run["status"] == Status.OK:
            fault = f"disagrees, with {complex(run['re'], run['im']):.9g}"
        else:
            fault = f"failed: {run['message'].splitlines()[0]}"
        _log.warning("%s on %s %s", run["label"], run["circuit"], fault)
    _log.info("The report is in %s.", report_folder)
    return faulty.empty
