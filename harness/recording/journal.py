"""The writing end of a results folder: what it holds already, and what a sweep adds."""

import logging
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from feynbench.circuits import InputError
from feynbench.harness.cross_check import side_jobs
from feynbench.harness.planning.cases import Case
from feynbench.harness.planning.plan import SweepPlan
from feynbench.harness.recording import losses, store
from feynbench.harness.recording.draws import Draws
from feynbench.harness.recording.provenance import Machine, differences
from feynbench.harness.recording.reading import recorded_cases
from feynbench.harness.recording.records import PlannedJob
from feynbench.harness.recording.skipping import Skipper
from feynbench.harness.workers.job import Outcome
from feynbench.reports.wording import counted
from feynbench.schema.names import Drawn, Status
from feynbench.schema.record import FORMAT, RunRecord

_log = logging.getLogger(__name__)


class Journal:
    """Use it only while holding `store.locked(folder)`.

    A sweep goes in stages, each of which needs the records of the one before: likely bits are
    drawn, the runs are timed, and answers are checked off the clock.
    """

    def __init__(
        self, plan: SweepPlan, folder: Path, retry: Collection[str], host_names: bool
    ) -> None:
        self._plan, self._folder, self._retry, self._host_names = plan, folder, retry, host_names
        self._is_shipped = store.is_shipped(folder)
        self._skipper = Skipper(plan)
        self._added: set[str] = set()
        self._in_use: store.Record = {}
        self._warned: list[str] = []
        self._setups, self._is_provenance_damaged = store.read_setups(folder / store.PROVENANCE)
        self._lost_setups: set[str] = set()
        self._is_plan_written = False
        self._check_files()
        self.pending: list[PlannedJob] = []
        """The jobs of this stage, each once, however many rows share it."""
        self._stages = self._all_stages()
        self.advance()

    @store.without_collections()
    def _check_files(self) -> None:
        """Refuse a folder of another format before it is touched, then clear away its damage."""
        store.refuse_later_format(self._folder / store.SWEEP)
        files = {name: store.read_records(self._folder / name) for name in store.RECORD_FILES}
        if self._is_shipped:
            return
        written = {}
        with suppress(InputError):  # The file is about to be rewritten.
            written = store.read_sweep(self._folder / store.SWEEP).get("lines", {})
        for name, found in files.items():
            path = self._folder / name
            if loss := losses.lost_lines(path, found, written.get(name, 0)):
                _log.warning("Warning: %s. What is missing is done again.", loss)
            store.set_aside_lines(path, found.unreadable_at)
        used = {record.setup for found in files.values() for record in found.latest.values()}
        self._lost_setups = {key for key in used if key and key not in self._setups}

    @store.without_collections()
    def advance(self) -> bool:
        """Once all pending jobs have a record, go on to the next stage. False if none is left."""
        self.pending = next(filter(None, self._stages), [])
        if self._is_plan_written:
            self._write_sweep()
        if self.pending and self._is_shipped:
            raise InputError(
                f"{self._folder}: these records came with feynbench, and your runs would be mixed "
                "with them. Choose another folder with --out."
            )
        return bool(self.pending)

    def _all_stages(self) -> Iterator[list[PlannedJob]]:
        if any(case.draw for case in self._plan.cases):
            yield from self._draw_stages()
        yield self._run_stage()
        while not self._is_shipped and (checks := self._check_stage()):
            yield checks

    def _draw_stages(self) -> Iterator[list[PlannedJob]]:
        cases = self._plan.cases
        while True:
            draws = Draws(self._holding(store.DRAWS), self._plan.config.threads)
            attempts = ((case, draws.next_attempt(case)) for case in cases)
            jobs = _each_once(PlannedJob(case, job) for case, job in attempts if job)
            if not jobs:
                break
            if not self._added:
                _log.info("Drawing a likely outcome of %s.", counted(len(jobs), "circuit"))
                self._write_plan()
            yield jobs
        self._plan = replace(self._plan, cases=tuple(map(draws.settled, cases)))
        for case in self._plan.cases:
            if case.refusal:
                _log.warning("%s: %s", case.fields["circuit"], case.refusal)
            elif case.fields.get("drawn") == Drawn.APPROXIMATELY:
                _log.warning(
                    "%s: an exact draw is beyond the limits, so its likely outcome is approximate.",
                    case.fields["circuit"],
                )

    def _run_stage(self) -> list[PlannedJob]:
        self._skipper = Skipper(self._plan)
        jobs = _each_once(job for case in self._plan.cases for job in PlannedJob.all_of(case))
        records = self._holding(store.RUNS) | self._holding(store.WIDTHS)
        kept = [records[job.id] for job in jobs if job.id in records]
        for record in kept:
            self._skipper.note(record.id, record.status)
        kept = [r for r in kept if r.status is not Status.SKIPPED or self._skipper.reason(r.id)]
        used, done = {record.setup for record in kept}, {record.id for record in kept}
        self._in_use |= {key: setup for key, setup in self._setups.items() if key in used}
        self._warn_of_differences()
        self._write_plan()
        runs = [job.id for job in jobs if job.file == store.RUNS]
        there = f", {count} already there" if (count := len(done.intersection(runs))) else ""
        _log.info("%s into %s%s.", counted(len(runs), "run"), self._folder, there)
        return [job for job in jobs if job.id not in done]

    def _check_stage(self) -> list[PlannedJob]:
        done = self._holding(store.CHECKS)
        jobs = []
        cases = recorded_cases(self._folder, warns=False)
        for case, recorded in zip(self._plan.cases, cases, strict=True):
            for job in side_jobs(case, recorded.runs, recorded.side):
                about = {**job.about, "case": case.question_id}
                jobs.append(PlannedJob(case, replace(job, about=about)))
        return [job for job in _each_once(jobs) if job.id not in done]

    def _holding(self, file: str) -> dict[str, RunRecord]:
        """The records of `file` whose jobs need not be done again."""
        limits = self._plan.config.limits

        def holds(record: RunRecord) -> bool:
            if record.id in self._added:
                return True
            if file == store.DRAWS and record.status is Status.OK:
                return True
            # A failed draw shows in the tables as skipped runs.
            statuses = (record.status, Status.SKIPPED) if file == store.DRAWS else (record.status,)
            if any(status in self._retry for status in statuses):
                return False
            return record.holds_under(limits.time_s, limits.memory_bytes)

        records = store.latest_records(self._folder / file)
        return {key: record for key, record in records.items() if holds(record)}

    def _write_plan(self) -> None:
        if self._is_shipped:
            return
        store.write_whole(self._folder / store.CASES, map(_case_record, self._plan.cases))
        self._write_sweep()
        self._is_plan_written = True

    def _write_sweep(self) -> None:
        """With the length of each file, by which a reader notices a cut at the end of a line."""
        lines = {name: store.count_lines(self._folder / name) for name in store.RECORD_FILES}
        lines[store.CASES] = len(self._plan.cases)
        sweep = {"format": FORMAT, **store.without_folders(self._plan.resolved()), "lines": lines}
        store.write_whole(self._folder / store.SWEEP, [sweep], 2)

    def _write_setup(self, machine: Machine) -> None:
        path = self._folder / store.PROVENANCE
        if self._is_provenance_damaged:
            store.set_aside(path, [path.read_bytes()])
            self._is_provenance_damaged = False
        self._setups[machine.setup_id] = machine.setup
        self._lost_setups.discard(machine.setup_id)
        store.write_whole(path, [{"format": FORMAT, **machine.setup, "setups": self._setups}], 2)

    def compare(self, machine: Machine) -> None:
        """Warn if `machine` differs from those that the sweep's other runs come from."""
        if machine.setup_id in self._lost_setups:  # The id is a hash, so this is that very setup.
            self._write_setup(machine)
        self._in_use[machine.setup_id] = machine.setup
        self._warn_of_differences()

    def _warn_of_differences(self) -> None:
        changes = differences(self._in_use.values())
        if changes != self._warned and self.pending:
            self._warned = changes
            _log.warning(
                "Warning: versions or hardware differ from those of recorded runs: %s. "
                "For timings that compare, use a new folder or '--retry ok'.",
                "; ".join(changes),
            )

    def skip(self, planned: PlannedJob) -> bool:
        """Record the job as skipped if it has no bits, or a smaller row shows it to be hopeless."""
        if reason := self._skipper.reason(planned.id):
            self._append(planned, Outcome(Status.SKIPPED, message=reason), None, None)
        return bool(reason)

    def add(self, planned: PlannedJob, outcome: Outcome, machine: Machine) -> None:
        """Append the job's record, after the provenance that it refers to."""
        if machine.setup_id not in self._setups:
            self._write_setup(machine)
        host = machine.name if self._host_names else machine.pseudonym
        if outcome.status is Status.ERROR and planned.file != store.CHECKS:
            _log.warning("%s: %s", planned, (outcome.message or "").split("\n")[0])
        if outcome.message and machine.name and not self._host_names:
            names = "|".join(map(re.escape, (machine.name, machine.name.partition(".")[0])))
            outcome = replace(outcome, message=re.sub(rf"\b({names})\b", host, outcome.message))
        self._append(planned, outcome, host, machine.setup_id)
        self._skipper.note(planned.id, outcome.status)

    def _append(
        self, planned: PlannedJob, outcome: Outcome, host: str | None, setup: str | None
    ) -> None:
        record = planned.record(self._plan.config, outcome, host, setup)
        store.append_line(self._folder / planned.file, store.without_folders(record.to_fields()))
        self._added.add(planned.id)


def _each_once(jobs: Iterable[PlannedJob]) -> list[PlannedJob]:
    first: dict[str, PlannedJob] = {}
    for job in jobs:
        first.setdefault(job.id, job)
    return list(first.values())


def _case_record(case: Case) -> store.Record:
    runs = [{"id": run.id, "label": run.contender.label} for run in case.runs]
    named = store.without_folders({key: case.fields[key] for key in ("circuit", "parameters")})
    return {"format": FORMAT, **case.fields, **named, "question": case.question_id, "runs": runs}
