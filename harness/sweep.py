"""Running a plan into a results folder."""

import logging
from collections.abc import Collection
from pathlib import Path

import psutil

from feynbench.harness import store
from feynbench.harness.plan import Case, Plan
from feynbench.harness.progress import progress_bar
from feynbench.harness.provenance import describe_machine
from feynbench.harness.records import Step, case_steps, holds_under
from feynbench.harness.workers.cores import Cores, choose_cores
from feynbench.harness.workers.job import Status
from feynbench.harness.workers.runner import Runner

_log = logging.getLogger(__name__)


def run_sweep(plan: Plan, folder: str | Path, retry: Collection[str] = ()) -> None:
    """Do each run of `plan` that `folder` has no record of, or one with a status in `retry`."""
    folder = Path(folder)
    cores = choose_cores(plan.config.threads)
    if plan.config.limits.memory_bytes > (available := psutil.virtual_memory().available):
        _log.warning("Only %.1f GB of memory is available, less than the limit.", available / 1e9)
    with store.locked(folder):
        steps = pending_steps(plan, folder, retry)
        store.write_whole(folder / store.CASES, map(_case_record, plan.cases))
        store.write_whole(folder / store.SWEEP, [store.without_folders(plan.config.resolved())], 2)
        runs = len({run.id for case in plan.cases for run in case.runs})
        kept = runs - sum(step.file == store.RUNS for step in steps)
        _log.info("%d runs into %s%s.", runs, folder, f", {kept} already there" if kept else "")
        if kept < runs or not (folder / store.PROVENANCE).exists():
            store.write_whole(folder / store.PROVENANCE, [describe_machine(plan.config, cores)], 2)
        _execute(steps, folder, cores)


def pending_steps(plan: Plan, folder: Path, retry: Collection[str] = ()) -> list[Step]:
    """The steps still to do, each once, however many rows share it."""
    done = {
        record["id"]
        for file in (store.RUNS, store.WIDTHS)
        for record in store.latest_records(folder / file, "id").values()
        if record["status"] not in retry and holds_under(record, plan.config.limits)
    }
    steps = {s.header["id"]: s for case in plan.cases for s in case_steps(case, plan.config)}
    return [step for step_id, step in steps.items() if step_id not in done]


def _case_record(case: Case) -> store.Record:
    runs = [{"id": run.id, "label": run.column.label} for run in case.runs]
    return {"format": store.FORMAT, **case.fields, "runs": runs}


def _execute(steps: list[Step], folder: Path, cores: Cores) -> None:
    with Runner(cores) as runner, progress_bar("") as bar:
        for done, step in enumerate(steps):
            bar.show(done / len(steps), step.description)
            outcome = runner.run(step.job, lambda _: bar.show(None))
            store.append_record(folder / step.file, step.record(outcome))
            if outcome.status is Status.ERROR:
                _log.warning("%s: %s", step.description, (outcome.message or "").split("\n")[0])
