"""The reading end of a results folder: each case with the lines of its recorded runs."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from feynbench.harness.recording import store
from feynbench.schema.names import WIDTH_FIELDS, Precision, Status
from feynbench.schema.record import RunRecord, free_parameters


class RecordedCase(NamedTuple):
    """A line of `cases.jsonl`, and what the folder holds about it."""

    fields: store.Record
    runs: list[store.Record]
    """Each run that has a record under the current limits, as a line of the DataFrame."""
    side: list[store.Record]
    """The records of the checks that were made off the clock."""
    pending: int


def recorded_cases(folder: Path) -> Iterator[RecordedCase]:
    """The cases of the folder's current config, in order."""
    limits = store.read_json(folder / store.SWEEP)["limits"]
    records = store.latest_records(folder / store.RUNS)
    widths = store.latest_records(folder / store.WIDTHS)
    checks: dict[str, list[store.Record]] = {}
    for check in store.latest_records(folder / store.CHECKS).values():
        if check.status is Status.OK or check.holds_under(**limits):
            checks.setdefault(check.answer.details["case"], []).append(check.to_fields())
    for case in store.read_lines(folder / store.CASES):
        planned, question = case.pop("runs"), case.pop("question", None)
        estimate = widths.get(case["digest"])
        measured = estimate.answer.details.get("widths", {}) if estimate else {}
        shared = free_parameters(case["parameters"]) | dict.fromkeys(WIDTH_FIELDS) | measured | case
        runs = [
            _line(record, case) | shared | run
            for run in planned
            if (record := records.get(run["id"])) and record.holds_under(**limits)
        ]
        yield RecordedCase(case, runs, checks.get(question, []), len(planned) - len(runs))


def _line(record: RunRecord, case: store.Record) -> store.Record:
    line = record.to_fields()
    # A user's family may have a parameter named like a field that this run leaves unstated.
    for name, value in case["parameters"].items():
        line.setdefault(name, value)
    line.setdefault("precision", Precision.DOUBLE.value if record.status is Status.OK else None)
    return line
