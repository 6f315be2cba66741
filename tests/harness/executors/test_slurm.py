import asyncio
from types import SimpleNamespace

import pytest

pytest.importorskip("dask_jobqueue")

from feynbench.harness.executors import batch
from feynbench.harness.executors.batch_queue import JobId, live_jobs
from feynbench.harness.executors.slurm import SLURMCluster


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return write


@pytest.mark.parametrize(
    ("answer", "cluster"),
    [
        ("Submitted batch job 12", None),
        ("12", None),
        ("Submitted batch job 12 on cluster c2", "c2"),
        ("12;c2", "c2"),
        ("Project 7 has 300 hours left\nSubmitted batch job 12 on cluster c2", "c2"),
        ("Project 7 has 300 hours left\n12;c2", "c2"),
    ],
)
def test_a_job_is_sought_and_cancelled_on_its_cluster(install, tmp_path, answer, cluster):
    install("sbatch", f"echo '{answer}'")
    install("scancel", f'echo "$@" > {tmp_path}/cancelled')

    async def submit_and_cancel():
        job = SLURMCluster.job_cls("tcp://127.0.0.1:1", name="a", cores=1, memory="1GB")
        await job.start()
        ids, _ = await batch._look(
            SimpleNamespace(workers={"a": job}, scheduler=SimpleNamespace(workers={}))
        )
        await job.close()
        return ids

    assert asyncio.run(submit_and_cancel()) == {"a": JobId("12", cluster)}
    assert (tmp_path / "cancelled").read_text() == ("-M c2 12\n" if cluster else "12\n")


def test_each_cluster_is_asked_about_its_own_jobs(install):
    install("squeue", 'case "$*" in *"-M c2") echo "CLUSTER: c2"; echo 12;; *) echo 13;; esac')
    jobs = [JobId(number, cluster) for number in ("12", "13") for cluster in ("c2", None)]
    assert live_jobs("slurm", jobs) == {JobId("12", "c2"), JobId("13")}
