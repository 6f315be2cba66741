"""Asking SLURM or PBS which jobs it still has, and reading why one ended."""

import re
import subprocess
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_LIMIT_S = 30
_LOG_LINES = 5
# How each system says that it knows a job no more, when it counts that as a failure.
_UNKNOWN_JOB = re.compile("invalid job id|unknown job|job has finished", re.IGNORECASE)


class JobId(NamedTuple):
    number: str
    cluster: str | None = None
    """The one that sbatch named, at a site with several."""


def live_jobs(kind: str, jobs: Collection[JobId]) -> set[JobId]:
    """Those of `jobs` that are queued or running. OSError if the batch system does not tell."""
    live = set()
    for cluster in {job.cluster for job in jobs}:
        numbers = [job.number for job in jobs if job.cluster == cluster]
        live |= {JobId(number, cluster) for number in _live_numbers(kind, cluster, numbers)}
    return live


def _live_numbers(kind: str, cluster: str | None, ids: Collection[str]) -> set[str]:
    is_slurm = kind == "slurm"
    command = ["squeue", "-h", "-o", "%i", "-j", ",".join(ids)] if is_slurm else ["qstat", *ids]
    if cluster:
        command += ["-M", cluster]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=_LIMIT_S)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise OSError(f"{command[0]}: {getattr(error, 'strerror', 'no answer')}") from None
    if done.returncode and not _UNKNOWN_JOB.search(done.stderr):
        raise OSError(f"{command[0]}: {done.stderr.strip()}")
    rows = [row for line in done.stdout.splitlines() if (row := line.split())]
    if not is_slurm:  # A row of qstat ends in the state and the queue. C and F have ended.
        rows = [row for row in rows if row[-2:-1] not in (["C"], ["F"])]
    return {row[0].partition(".")[0] for row in rows} & set(ids)


def last_words(job_id: str, log_directory: str | None) -> str:
    """The end of the job's log, under the names that SLURM, PBS and dask-jobqueue give it."""
    patterns = (f"*-{job_id}.err", f"*.e{job_id}", f"{job_id}.*ER", f"*-{job_id}.out")
    for path in (path for each in patterns for path in Path(log_directory or ".").glob(each)):
        with suppress(OSError):
            if lines := path.read_text(errors="replace").strip().splitlines():
                return "\n".join([f"{path} ends with:", *lines[-_LOG_LINES:]])
    return f"The batch system's log of job {job_id} should say why."
