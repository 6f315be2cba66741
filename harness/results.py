"""A results folder as a DataFrame, and its report."""

import logging
from pathlib import Path

import pandas as pd
from rich.console import Console

from feynbench.circuits import InputError
from feynbench.harness.checks.cases import check_runs
from feynbench.harness.recording import store
from feynbench.harness.recording.provenance import differences
from feynbench.harness.recording.records import holds_under, parameter_fields
from feynbench.harness.workers.job import Status
from feynbench.harness.workers.tasks import AMPLITUDE_FIELDS
from feynbench.reports import print_tables, write_report

_log = logging.getLogger(__name__)

_WIDTHS = (
    *("variables", "treewidth", "treewidth_lower"),
    *("qubit_order_width", "linear_rank_width", "rank_width"),
)
_NUMBERS = (*AMPLITUDE_FIELDS, "total_s", "cpu_s", "peak_mb", *_WIDTHS)
_MOST_WARNINGS = 20


@store.without_collections()
def load_results(folder: str | Path) -> pd.DataFrame:
    """One line for each recorded run of the folder's current config, cross-checked.

    `attrs` holds `sweep`, `provenance`, and `pending`, the number of runs with no record yet.
    docs/results-format.md lists the columns.
    """
    folder = Path(folder)
    sweep = store.read_json(folder / store.SWEEP)
    records = {
        key: record
        for key, record in store.latest_records(folder / store.RUNS).items()
        if holds_under(record, **sweep["limits"])
    }
    widths = store.latest_records(folder / store.WIDTHS)
    lines: list[store.Record] = []
    planned = 0
    for case in store.read_records(folder / store.CASES):
        runs = case.pop("runs")
        planned += len(runs)
        measured = dict.fromkeys(_WIDTHS) | widths.get(case["digest"], {}).get("widths", {})
        shared = parameter_fields(case["parameters"]) | measured | case
        found = [records[run["id"]] | shared | run for run in runs if run["id"] in records]
        verdicts, zero = check_runs(found, case)
        for line, verdict in zip(found, verdicts, strict=True):
            line.update(verdict=verdict, zero=zero)
        lines += found
    if not lines:
        raise InputError(f"{folder}: no run has been recorded yet")
    frame = pd.DataFrame(lines).astype(dict.fromkeys(_NUMBERS, float))
    provenance = _provenance(folder, frame)
    frame.attrs.update(sweep=sweep, provenance=provenance, pending=planned - len(lines))
    return frame


def _provenance(folder: Path, frame: pd.DataFrame) -> store.Record:
    """The setup of most runs, with all those in use and how they differ."""
    recorded = store.read_json(folder / store.PROVENANCE).get("setups", {})
    setups = {key: recorded[key] for key in frame["setup"].value_counts().index if key in recorded}
    commonest: store.Record = next(iter(setups.values()), {})
    return commonest | {"setups": setups, "differences": differences(setups.values())}


def report_results(folder: str | Path) -> bool:
    """Print the tables and write `folder`/report. True if no run failed and none disagrees."""
    frame = load_results(folder)
    print_tables(frame, Console())
    report_folder = Path(folder) / "report"
    write_report(frame, report_folder)
    if pending := frame.attrs["pending"]:
        _log.warning("%d runs are still to do. Run the sweep again to finish it.", pending)
    if changes := frame.attrs["provenance"]["differences"]:
        _log.warning("Warning: these runs mix versions or hardware: %s.", "; ".join(changes))
    faulty = frame[(frame["status"] == Status.ERROR.value) | (frame["verdict"] == "disagree")]
    for run in faulty.head(_MOST_WARNINGS).to_dict("records"):
        if run["status"] != Status.OK:
            fault = f"failed: {run['message'].splitlines()[0]}"
        elif run["task"] == "sample":
            fault = "disagrees in the statistics of its shots"
        elif run["log2_abs"] < -1022:
            fault = f"disagrees, with 2^{run['log2_abs']:.9g} * exp({run['phase']:.9g}j)"
        else:
            fault = f"disagrees, with {complex(run['re'], run['im']):.9g}"
        _log.warning("%s on %s %s", run["label"], run["circuit"], fault)
    _log.info("The report is in %s.", report_folder)
    return faulty.empty
