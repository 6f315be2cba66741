import json
import os
import subprocess
import sys

import psutil
import pytest

pytest.importorskip("dask_jobqueue")

from dask_jobqueue.pbs import PBSJob
from dask_jobqueue.slurm import SLURMJob
from distributed import Client

from feynbench.circuits import InputError
from feynbench.harness import load_results, load_sweep
from feynbench.harness.executors.cluster import job_settings
from feynbench.harness.executors.slots import Needs

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
OWN = """
import os, time
from pathlib import Path
from feynbench.simulators import Result, load_simulator

class Own:
    def __init__(self, marks):
        self.marks = marks

    def amplitude(self, circuit, bits, resources):
        mark = Path(self.marks, str(circuit.num_qubits))
        if circuit.num_qubits in (5, 7) and not mark.is_symlink():
            mark.symlink_to(f"/proc/{os.getpid()}")
            time.sleep(100)
        answer = load_simulator("feynmandd").amplitude(circuit, bits, resources)
        return Result(answer.amplitude, details={"shipped": "feynbench-" in __file__})
"""
SWEEP = """
limits: {memory: 200MB}
simulators: [{name: 'own.py:Own', marks: '%s'}, feynrank]
experiments: [{family: lrw_iqp, n: %s, k: 2, phases: odd}]
report: {plots: []}
"""


@pytest.fixture
def start(tmp_path):
    started = []

    def popen(*arguments):
        environment = os.environ | {"TMPDIR": str(tmp_path)}
        started.append(subprocess.Popen(arguments, cwd=tmp_path, env=environment))
        return started[-1]

    yield popen
    for process in started:
        process.kill()
        process.wait()


def test_a_sweep_outlives_a_worker_and_its_own_death(start, command, tmp_path, eventually):
    dask, contact = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    start(*dask, "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", contact)
    options = [*LOOPBACK, "--no-nanny", "--nthreads", "1", "--scheduler-file", contact]
    workers = [start(*dask, "worker", *options) for _ in range(2)]
    eventually(lambda: contact.exists() and contact.read_text().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "s.yaml").write_text(SWEEP % (tmp_path, [4, 5, 6]))
    run = [*command, "run", "s.yaml", "--out", "out", "--scheduler", address]

    def waiting_run(qubits):
        eventually((tmp_path / qubits).is_symlink)
        return psutil.Process(int((tmp_path / qubits).readlink().name))

    sweep, victim = start(*run), waiting_run("5")
    (worker,) = (each for each in workers if each.pid == victim.parent().ppid())
    worker.kill()
    assert sweep.wait(60) == 0
    assert not victim.is_running()

    (survivor,) = (psutil.Process(each.pid) for each in workers if each is not worker)
    (tmp_path / "s.yaml").write_text(SWEEP % (tmp_path, [4, 5, 6, 7]))
    sweep, victim = start(*run), waiting_run("7")
    sweep.kill()
    eventually(lambda: not victim.is_running() and not survivor.children())
    assert start(*run).wait(60) == 0
    eventually(lambda: not survivor.children())

    frame = load_results(tmp_path / "out")
    assert list(frame["verdict"]) == ["agree"] * 8
    assert len((tmp_path / "out/runs.jsonl").read_text().splitlines()) == 8
    assert set(frame["host"]) == {os.uname().nodename}
    assert frame["shipped"].dropna().all()


@pytest.mark.parametrize(
    ("kind", "job_class", "requests"),
    [
        ("SLURM", SLURMJob, ["-p long", "--cpus-per-task=4", "--mem=9G", "-t 05:00:00"]),
        ("pbs", PBSJob, ["-q long", "ncpus=4", "mem=8584MB", "walltime=05:00:00"]),
    ],
)
def test_a_batch_job_has_room_for_one_run(tmp_path, kind, job_class, requests):
    cluster = f"cluster: {{kind: {kind}, queue: long}}"
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "s.yaml").write_text(SWEEP % (tmp_path, 4) + cluster)
    config = load_sweep(tmp_path / "s.yaml").config
    settings = job_settings(config.cluster, 3600, Needs(4, 8 * 10**9, (), ()))
    del settings["scheduler_options"]
    script = job_class("tcp://127.0.0.1:1", **settings).job_script()
    assert [request for request in requests if request not in script] == []
    assert "cluster" not in config.resolved()


def test_a_refused_job_stops_the_sweep_with_the_reason(sweep, tmp_path, monkeypatch):
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho no such partition >&2\nexit 1\n")
    (tmp_path / "sbatch").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="sbatch refused the job: no such partition"):
        sweep(
            "simulators: feynrank\nexperiments: [{family: qaoa, n: 4, p: 1}]\n"
            "cluster: {kind: slurm, scheduler_options: {host: 127.0.0.1}}"
        )


def test_without_the_batch_system_the_sweep_can_run_here(sweep, monkeypatch):
    monkeypatch.setenv("PATH", "")
    text = "simulators: feynrank\nexperiments: [{family: qaoa, n: 4, p: 1}]\ncluster: {kind: pbs}"
    with pytest.raises(InputError, match="'qsub' is not installed"):
        sweep(text)
    assert list(sweep(text, scheduler="local")["status"]) == ["ok"]
