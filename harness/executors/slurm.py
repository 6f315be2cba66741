"""SLURM jobs that remember their cluster. A job's id means nothing to the others of its site."""

import re
import shlex

from dask_jobqueue import slurm

# The usual answer of sbatch, and that under --parsable. A site's own lines may surround it.
_ANSWERS = (
    re.compile(r"Submitted batch job (\d+)(?: on cluster (\S+))?"),
    re.compile(r"^\s*(\d+)(?:;(\S+))?\s*$", re.MULTILINE),
)


class SLURMJob(slurm.SLURMJob):  # type: ignore[misc]
    cluster_name: str | None = None

    def _job_id_from_submit_output(self, out: str) -> str:
        answer = next(filter(None, (each.search(out) for each in _ANSWERS)), None)
        if not answer:
            return str(super()._job_id_from_submit_output(out))
        if answer[2]:
            self.cluster_name = answer[2]
            self.cancel_command = f"scancel -M {shlex.quote(answer[2])}"
        return answer[1]


class SLURMCluster(slurm.SLURMCluster):  # type: ignore[misc]
    job_cls = SLURMJob
