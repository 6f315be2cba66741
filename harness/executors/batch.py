"""Keeping a number of batch jobs submitted, each with one Dask worker."""

import logging
import math
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dask_jobqueue.pbs import PBSCluster
from distributed import Status

from feynbench.circuits import InputError
from feynbench.harness.config.model import Cluster
from feynbench.harness.executors.batch_queue import JobId, last_words, live_jobs
from feynbench.harness.executors.slots import Needs
from feynbench.harness.executors.slurm import SLURMCluster

_log = logging.getLogger(__name__)

WORKER_BYTES = 10**9
"""Beside a run's limit: the worker itself, and the idle servers of the other simulators."""
MOST_RESUBMISSIONS = 3
"""For each job that is wanted, while no new worker connects."""

_SYSTEMS: dict[str, Any] = {"slurm": SLURMCluster, "pbs": PBSCluster}
_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 1.0, 60.0


def job_settings(cluster: Cluster, time_s: float, needs: Needs) -> dict[str, Any]:
    """The arguments of dask-jobqueue: room for one run at a time, then the config's own."""
    hours = 1 + math.ceil(4 * time_s / 3600)
    configured = cluster.model_extra or {}
    defaults = {
        "cores": needs.threads,
        "processes": 1,
        "memory": f"{needs.memory_bytes + WORKER_BYTES}B",
        "walltime": f"{hours:02}:00:00",
        "job_name": "feynbench",
    }
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    scheduler |= configured.get("scheduler_options", {})
    return defaults | configured | {"scheduler_options": scheduler}


@contextmanager
def batch_jobs(kind: str, settings: dict[str, Any], count: int) -> Iterator["BatchJobs"]:
    """Start a scheduler, submit `count` jobs, and cancel them at the end."""
    system = _SYSTEMS[kind]
    if not shutil.which(command := system.job_cls.submit_command):
        raise InputError(
            f"cluster: {command!r} is not installed here. "
            "To run on this machine, add '--scheduler local'."
        )
    try:
        cluster = system(**settings)
    except (ValueError, TypeError) as error:
        raise InputError(f"cluster: {str(error).partition('. ')[0]}") from None
    with cluster:
        if refusal := cluster.sync(_replace_jobs, cluster, [], count):
            raise InputError(f"cluster: {refusal}")
        yield BatchJobs(cluster, kind, count, settings.get("log_directory"))


class BatchJobs:
    """Dask only hears of a job once its worker connects, so the queue is asked about the rest."""

    def __init__(self, cluster: Any, kind: str, count: int, log_directory: str | None) -> None:
        self.cluster, self._kind, self._count = cluster, kind, count
        self._log_directory = log_directory
        self._have_connected: set[str] = set()
        self._resubmissions_left = MOST_RESUBMISSIONS * count
        self._reason = ""
        self._warned: set[str] = set()
        self._changed_s = self._asked_s = time.monotonic()

    def tend(self) -> None:
        """Replace the jobs that have ended. InputError once none is left and no new one starts."""
        ids, connected = self.cluster.sync(_look, self.cluster)
        now_s = time.monotonic()
        if connected - self._have_connected:
            self._have_connected |= connected
            self._resubmissions_left = MOST_RESUBMISSIONS * self._count
        # The longer nothing happens, as in a long queue, the more seldom the system is asked.
        pause_s = min(max((now_s - self._changed_s) / 10, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S)
        if now_s - self._asked_s < pause_s:
            return
        self._asked_s = now_s
        ended = self._ended({name: ids[name] for name in ids.keys() - connected})
        for name in sorted(ended - self._have_connected):
            number = ids[name].number
            _log.warning("Warning: the batch job %s ended before its worker connected.", number)
            self._reason = last_words(number, self._log_directory)
        left = len(ids) - len(ended)
        wanted = min(self._count - left, self._resubmissions_left)
        if ended or wanted:
            self._changed_s = now_s
            self._resubmissions_left -= wanted
            refusal = self.cluster.sync(_replace_jobs, self.cluster, ended, wanted)
            self._reason = refusal or self._reason
        if not wanted and left < self._count:
            fault = f"new batch jobs keep failing to start a worker. {self._reason}"
            if not left:
                raise InputError(f"cluster: {fault}")
            self._warn_once("fewer", f"going on with fewer workers: {fault}")

    def _ended(self, ids: dict[str, JobId]) -> set[str]:
        try:
            live = live_jobs(self._kind, ids.values())
        except OSError as error:
            self._warn_once("queue", f"cannot tell whether the batch jobs are alive: {error}")
            return set()
        return {name for name, job_id in ids.items() if job_id not in live}

    def _warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            _log.warning("Warning: %s", message)


async def _look(cluster: Any) -> tuple[dict[str, JobId], set[str]]:
    """The id of each job by its name, and the names of those whose workers are connected."""
    ids = {
        name: JobId(job.job_id, getattr(job, "cluster_name", None))
        for name, job in cluster.workers.items()
    }
    names = {str(worker.name) for worker in cluster.scheduler.workers.values()}
    # A job with several processes numbers its workers.
    return ids, ids.keys() & (names | {name.rpartition("-")[0] for name in names})


async def _replace_jobs(cluster: Any, ended: set[str], count: int) -> str | None:
    """Submit `count` jobs, and return any refusal. `scale` would only log it and wait for ever."""
    fresh: dict[str, Any] = {}
    for _ in range(count):
        fresh |= cluster.new_worker_spec()
        cluster.worker_spec.update(fresh)
    # Dask itself drops, some time later, the job of a worker that has left.
    for name in (cluster.worker_spec.keys() - cluster.workers.keys() - fresh.keys()) | set(ended):
        cluster.worker_spec.pop(name, None)
    try:
        await cluster
    except (RuntimeError, ValueError) as error:
        # A cluster cannot close while it holds a job that was never submitted.
        for name, job in list(cluster.workers.items()):
            if not job.job_id:
                job.status = Status.failed
                del cluster.workers[name], cluster.worker_spec[name]
        cause = str(error).rpartition("stderr:")[2].strip()
        return f"{cluster.job_cls.submit_command} refused the job: {cause}"
    return None
