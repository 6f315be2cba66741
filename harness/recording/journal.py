"""The writing end of a results folder: what it holds already, and what a sweep adds."""

import logging
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from feynbench.harness.planning.plan import Case, SweepPlan
from feynbench.harness.recording import store
from feynbench.harness.recording.provenance import Machine, differences
from feynbench.harness.recording.records import PlannedJob, holds_under
from feynbench.harness.recording.skipping import Skipper
from feynbench.harness.workers.job import Outcome, Status

_log = logging.getLogger(__name__)


class Journal:
    """Use it only while holding `store.locked(folder)`."""

    @store.without_collections()
    def __init__(
        self, plan: SweepPlan, folder: Path, retry: Collection[str], host_names: bool
    ) -> None:
        self._config, self._folder, self._host_names = plan.config, folder, host_names
        self._skipper = Skipper(plan)
        self._setups: store.Record = {}
        self._warned: list[str] = []
        if (folder / store.PROVENANCE).exists():
            self._setups = store.read_json(folder / store.PROVENANCE).get("setups", {})
        jobs: dict[str, PlannedJob] = {}
        for case in plan.cases:
            for planned in PlannedJob.all_of(case):
                jobs.setdefault(planned.id, planned)
        kept = self._kept_records(jobs, retry)
        used = {record.get("setup") for record in kept.values()}
        self._in_use = {key: setup for key, setup in self._setups.items() if key in used}
        self.pending = [planned for job_id, planned in jobs.items() if job_id not in kept]
        """The jobs still to do, each once, however many rows share it."""
        for file in (store.RUNS, store.WIDTHS):
            store.mend_last_line(folder / file)
        store.write_whole(folder / store.CASES, map(_case_record, plan.cases))
        sweep = {"format": store.FORMAT, **store.without_folders(plan.config.resolved())}
        store.write_whole(folder / store.SWEEP, [sweep], 2)
        runs = sum(planned.run is not None for planned in jobs.values())
        done = runs - sum(planned.run is not None for planned in self.pending)
        _log.info("%d runs into %s%s.", runs, folder, f", {done} already there" if done else "")

    def _kept_records(self, ids: Collection[str], retry: Collection[str]) -> store.Record:
        limits = self._config.limits
        kept = {
            key: record
            for file in (store.RUNS, store.WIDTHS)
            for key, record in store.latest_records(self._folder / file).items()
            if key in ids and record["status"] not in retry
            if holds_under(record, limits.time_s, limits.memory_bytes)
        }
        for key, record in kept.items():
            self._skipper.note(key, record["status"])
        return {
            key: record
            for key, record in kept.items()
            if record["status"] != Status.SKIPPED or self._skipper.reason(key)
        }

    def compare(self, machine: Machine) -> None:
        """Warn if `machine` differs from those that the sweep's other runs come from."""
        self._in_use[machine.setup_id] = machine.setup
        changes = differences(self._in_use.values())
        if changes != self._warned:
            self._warned = changes
            _log.warning(
                "Warning: versions or hardware differ from those of recorded runs: %s. "
                "For timings that compare, use a new folder or '--retry ok'.",
                "; ".join(changes),
            )

    def skip(self, planned: PlannedJob) -> bool:
        """Record the job as skipped if a smaller row has shown it to be hopeless."""
        if reason := self._skipper.reason(planned.id):
            self._append(planned, Outcome(Status.SKIPPED, message=reason), None, None)
        return bool(reason)

    def add(self, planned: PlannedJob, outcome: Outcome, machine: Machine) -> None:
        """Append the job's record, after the provenance that it refers to."""
        if machine.setup_id not in self._setups:
            self._setups[machine.setup_id] = machine.setup
            provenance = {"format": store.FORMAT, **machine.setup, "setups": self._setups}
            store.write_whole(self._folder / store.PROVENANCE, [provenance], 2)
        host = machine.name if self._host_names else machine.pseudonym
        if outcome.status is Status.ERROR:
            _log.warning("%s: %s", planned, (outcome.message or "").split("\n")[0])
        if outcome.message and machine.name and not self._host_names:
            names = "|".join(map(re.escape, (machine.name, machine.name.partition(".")[0])))
            outcome = replace(outcome, message=re.sub(rf"\b({names})\b", host, outcome.message))
        self._append(planned, outcome, host, machine.setup_id)
        self._skipper.note(planned.id, outcome.status)

    def _append(
        self, planned: PlannedJob, outcome: Outcome, host: str | None, setup: str | None
    ) -> None:
        record = planned.record(self._config, outcome, {"host": host, "setup": setup})
        store.append_record(self._folder / planned.file, record)


def _case_record(case: Case) -> store.Record:
    runs = [{"id": run.id, "label": run.contender.label} for run in case.runs]
    named = store.without_folders({key: case.fields[key] for key in ("circuit", "parameters")})
    return {"format": store.FORMAT, **case.fields, **named, "runs": runs}
