"""Reaching a Dask cluster: a running scheduler, or workers started as batch jobs."""

import math
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dask_jobqueue.pbs import PBSCluster
from dask_jobqueue.slurm import SLURMCluster
from distributed import Client, Status

from feynbench.circuits import InputError
from feynbench.harness.config.model import Cluster
from feynbench.harness.executors.dask_pool import DaskPool
from feynbench.harness.executors.slots import Needs, Pool

_SYSTEMS: dict[str, Any] = {"slurm": SLURMCluster, "pbs": PBSCluster}
_CONNECT_S = 10
_WORKER_BYTES = 10**9
"""Beside a run's limit: the worker itself, and the idle servers of the other simulators."""


@contextmanager
def scheduler_pool(address: str, needs: Needs, jobs: int | None) -> Iterator[Pool]:
    """The workers of the scheduler at `address`, at most `jobs` of them at a time."""
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
    with client:
        yield DaskPool(client, needs, jobs)


@contextmanager
def batch_pool(cluster: Cluster, time_s: float, needs: Needs, jobs: int | None) -> Iterator[Pool]:
    """Keep `jobs` batch jobs submitted, each with one worker, and cancel them at the end."""
    system = _SYSTEMS[cluster.kind]
    if not shutil.which(command := system.job_cls.submit_command):
        raise InputError(
            f"cluster: {command!r} is not installed here. "
            "To run on this machine, add '--scheduler local'."
        )
    try:
        batch = system(**job_settings(cluster, time_s, needs))
    except (ValueError, TypeError) as error:
        raise InputError(f"cluster: {str(error).partition('. ')[0]}") from None
    count = jobs or cluster.jobs
    with batch, Client(batch, set_as_default=False) as client:
        try:
            batch.sync(_submit, batch, count)
        except RuntimeError as error:
            cause = str(error).rpartition("stderr:")[2].strip()
            raise InputError(f"cluster: {command} refused the job: {cause}") from None
        # A job that ends, as at its wall time, is replaced.
        batch.adapt(minimum_jobs=count, maximum_jobs=count)
        yield DaskPool(client, needs, count)


def job_settings(cluster: Cluster, time_s: float, needs: Needs) -> dict[str, Any]:
    """The arguments of dask-jobqueue: room for one run at a time, then the config's own."""
    hours = 1 + math.ceil(4 * time_s / 3600)
    own = cluster.model_extra or {}
    defaults = {
        "cores": needs.threads,
        "processes": 1,
        "memory": f"{needs.memory_bytes + _WORKER_BYTES}B",
        "walltime": f"{hours:02}:00:00",
        "job_name": "feynbench",
    }
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return defaults | own | {"scheduler_options": scheduler | own.get("scheduler_options", {})}


async def _submit(batch: Any, count: int) -> None:
    """Submit and wait for the answer. `scale` would only log a refusal and wait for ever."""
    for _ in range(count):
        batch.worker_spec.update(batch.new_worker_spec())
    try:
        await batch
    except RuntimeError:
        # A cluster cannot close while it holds a job that was never submitted.
        for job in batch.workers.values():
            if not job.job_id:
                job.status = Status.failed
        raise
