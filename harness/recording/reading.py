"""The reading end of a results folder: each case with the lines of its recorded runs."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from feynbench.circuits import InputError
from feynbench.harness.recording import damage, losses, store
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


def recorded_cases(folder: Path, *, warns: bool = True) -> Iterator[RecordedCase]:
    """The cases of the folder's current config, in order.

    InputError if the list of cases is damaged. Records that are lost get a warning.
    """
    sweep = store.read_sweep(folder / store.SWEEP)
    limits = {key: sweep["limits"][key] for key in ("time_s", "memory_bytes")}
    cases = _cases(folder / store.CASES, sweep)
    files = {name: store.read_records(folder / name) for name in store.RECORD_FILES}
    if warns:
        losses.warn_of_losses(folder, sweep, cases, files)
    records, widths = files[store.RUNS].latest, files[store.WIDTHS].latest
    checks: dict[str, list[store.Record]] = {}
    for check in files[store.CHECKS].latest.values():
        if check.status is Status.OK or check.holds_under(**limits):
            checks.setdefault(check.answer.details["case"], []).append(check.to_fields())
    for case in cases:
        planned, question = case.pop("runs"), case.pop("question", None)
        estimate = widths.get(case["digest"])
        measured = estimate.answer.details.get("widths", {}) if estimate else {}
        shared = free_parameters(case["parameters"]) | dict.fromkeys(WIDTH_FIELDS) | measured | case
        runs = [
            _line(record, case) | shared | run
            for run in planned
            if (record := records.get(run["id"])) and record.holds_under(**limits)
        ]
        if fault := damage.answers_fault(runs):
            path = folder / store.RUNS
            raise InputError(f"{path}: a damaged record: {fault}. {store.advice(path)}")
        yield RecordedCase(case, runs, checks.get(question, []), len(planned) - len(runs))


def _cases(path: Path, sweep: store.Record) -> list[store.Record]:
    def damaged(place: object, cause: str) -> InputError:
        return InputError(f"{place}: {cause}. {store.advice(path)}")

    cases = []
    for number, line in store.numbered_lines(path):
        if line is None:
            raise damaged(f"{path}:{number}", "the line is cut short or damaged")
        if fault := damage.case_fault(line, sweep):
            raise damaged(f"{path}:{number}", f"a damaged case: {fault}")
        cases.append(line)
    if not cases:
        raise damaged(path, "the file is empty" if path.exists() else "the file is missing")
    if len(cases) != (written := sweep.get("lines", {}).get(store.CASES, len(cases))):
        raise damaged(path, f"the sweep has {written} cases, and this file {len(cases)}")
    return cases


def _line(record: RunRecord, case: store.Record) -> store.Record:
    line = record.to_fields()
    # A user's family may have a parameter named like a field that this run leaves unstated.
    for name, value in case["parameters"].items():
        line.setdefault(name, value)
    line.setdefault("precision", Precision.DOUBLE.value if record.status is Status.OK else None)
    return line
