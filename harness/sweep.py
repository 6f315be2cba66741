"""Running a plan into a results folder."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from pathlib import Path

from feynbench.circuits import InputError
from feynbench.harness.executors.dispatch import dispatch
from feynbench.harness.executors.local import local_pool
from feynbench.harness.executors.slots import Needs, Pool
from feynbench.harness.planning.plan import SweepPlan
from feynbench.harness.recording import store
from feynbench.harness.recording.journal import Journal
from feynbench.harness.workers.programs import anchored
from feynbench.simulators import find_simulator
from feynbench.simulators.registry import SimulatorEntry


def run_sweep(
    plan: SweepPlan,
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
    config, folder = plan.config, Path(folder)
    is_local = scheduler == "local" or not (scheduler or config.cluster)
    host_names = not is_local if config.host_names is None else config.host_names
    with store.locked(folder):
        journal = Journal(plan, folder, retry, host_names)
        if journal.pending or is_local:
            with _pool(plan, jobs, scheduler, is_local) as pool:
                dispatch(config, journal, pool)


def _pool(
    plan: SweepPlan, jobs: int | None, scheduler: str | None, is_local: bool
) -> AbstractContextManager[Pool]:
    programs = tuple(contender.program for contender in plan.contenders)
    entries = (find_simulator(anchored(program.name, program.folder)) for program in programs)
    packages = tuple(package for entry in entries for package in entry.versions())
    needs = Needs(plan.config.threads, plan.config.limits.memory_bytes, programs, packages)
    if is_local:
        return local_pool(needs, jobs or 1)
    try:
        from feynbench.harness.executors import cluster
    except ModuleNotFoundError as error:
        if error.name not in ("dask", "distributed", "dask_jobqueue"):
            raise
        install = SimulatorEntry("", "", ("distributed", "dask-jobqueue")).install_command
        raise InputError(f"a cluster needs Dask, which is missing. Run: {install}") from None
    if plan.config.cluster and not scheduler:
        return cluster.batch_pool(plan.config.cluster, plan.config.limits.time_s, needs, jobs)
    return cluster.scheduler_pool(str(scheduler), needs, jobs)
