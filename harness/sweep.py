"""Running a plan into a results folder."""

import logging
from collections.abc import Collection
from pathlib import Path

from feynbench.circuits import InputError, unknown_name
from feynbench.harness.config.load import Sweep, SweepSource
from feynbench.harness.executors.dispatch import dispatch
from feynbench.harness.executors.pools import sweep_pool
from feynbench.harness.planning.plan import SweepPlan, plan_sweep
from feynbench.harness.recording import store
from feynbench.harness.recording.journal import Journal
from feynbench.schema.names import Status

_log = logging.getLogger(__name__)


def run_sweep(
    plan: SweepPlan | Sweep | SweepSource,
    folder: str | Path,
    retry: Collection[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Do each run of `plan` that `folder` has no record of, or one with a status in `retry`.

    Up to `jobs` runs go at once: on this machine, on the workers of the Dask `scheduler`, or in
    the config's batch system. The scheduler "local" is this machine, whatever the config says.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    retry = checked_statuses(retry)
    if not isinstance(plan, SweepPlan):
        plan = plan_sweep(plan)
    config, folder = plan.config, Path(folder)
    is_local = scheduler == "local" or not (scheduler or config.cluster)
    host_names = not is_local if config.host_names is None else config.host_names
    present = [contender for contender in plan.contenders if not contender.missing]
    with store.locked(folder):
        journal = Journal(plan, folder, retry, host_names)
        if journal.pending or is_local:
            with sweep_pool(config, present, jobs, scheduler, is_local) as pool:
                dispatch(config, journal, pool)
                while journal.advance():
                    dispatch(config, journal, pool)


def checked_statuses(retry: Collection[str]) -> list[str]:
    """The statuses to retry. One may stand alone."""
    statuses = [retry] if isinstance(retry, str) else list(retry)
    for status in statuses:
        if status not in list(Status):
            raise InputError(f"--retry: {unknown_name('status', status, map(str, Status))}")
    return statuses


def default_folder(plan: SweepPlan) -> Path:
    """`results/NAME`, or `out/NAME` where that holds records that came with feynbench."""
    name = plan.config.name.replace("/", "-")
    usual, beside = Path("results", name), Path("out", name)
    if not store.is_shipped(usual):
        return usual
    _log.warning("%s holds the records that came with feynbench. Yours go to %s.", usual, beside)
    return beside
