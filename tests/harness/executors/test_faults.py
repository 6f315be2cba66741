"""What real clusters do to a sweep, and to the slices of one amplitude."""

import json
import multiprocessing
import os
import signal
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from threading import Thread

import psutil
import pytest

pytest.importorskip("dask_jobqueue")

from distributed import LocalCluster

import feynbench
from feynbench.circuits import Circuit, InputError
from feynbench.harness.executors import batch, dask_pool
from feynbench.harness.slices import run_in_slices
from feynbench.harness.tasks.amplitude import AmplitudeTask
from feynbench.harness.workers.job import Job, PackedCircuit
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.simulators import Resources

needs_two = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors")
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["feynbench.harness.executors.on_worker"])
ANSWER = 0.75 + 0.375j
SWEEP = """
limits: {memory: 200MB}
simulators: [{name: 'held_simulator:Held', folder: '%s'}]
experiments: [{files: ['*.qasm']}]
"""


class Work:
    """A sweep or an amplitude, in the background. Either has a run named 2, then one named 3."""

    def __init__(self, kind, folder, sweep):
        self._kind, self._folder, self._sweep = kind, folder, sweep
        self._ended = Future()

    def start(self, scheduler):
        Thread(target=self._run, args=[scheduler], daemon=True).start()

    def _run(self, scheduler):
        try:
            self._ended.set_result(getattr(self, f"_run_{self._kind}")(scheduler))
        except BaseException as error:
            self._ended.set_exception(error)

    def _run_sweep(self, scheduler):
        for qubits in (2, 3):
            (self._folder / f"{qubits}.qasm").write_text(f"OPENQASM 2.0;\nqreg q[{qubits}];")
        if scheduler.endswith(".yaml"):
            self._sweep(SWEEP % self._folder + Path(scheduler).read_text())
        else:
            self._sweep(SWEEP % self._folder, scheduler=scheduler)
        lines = (self._folder / "out/runs.jsonl").read_text().splitlines()
        assert len(lines) == 2
        return list(map(json.loads, lines))

    def _run_slices(self, scheduler):
        program = SimulatorProgram.of("held_simulator:Held", {"folder": str(self._folder)})
        circuit, resources = PackedCircuit.pack(Circuit(1, ())), Resources(1, 200 * 10**6)
        outcome = run_in_slices(
            Job(program, AmplitudeTask("0"), circuit, resources), scheduler, None
        )
        return [{**outcome.fields, "status": outcome.status, "message": outcome.message}]

    def records(self):
        return self._ended.result(timeout=100)

    def is_right(self):
        return all(complex(record["re"], record["im"]) == ANSWER for record in self.records())


@pytest.fixture(params=["sweep", "slices"])
def work(request, held, tmp_path, sweep):
    return Work(request.param, tmp_path, sweep)


class Cluster:
    def __init__(self, scheduler, folder, eventually):
        self.scheduler, self.address = scheduler, scheduler.address
        self._folder, self._eventually = folder, eventually
        self.workers = []

    def add_worker(self, port=0, control_groups=None, **variables):
        from forked_worker import serve

        variables = {**os.environ, "TMPDIR": str(self._folder), **variables}
        before = set(self.scheduler.workers)
        worker = FORKS.Process(target=serve, args=[self.address, port, variables, control_groups])
        worker.start()
        self.workers.append(worker)
        self._eventually(lambda: set(self.scheduler.workers) - before)
        return worker


@pytest.fixture
def cluster(fake, tmp_path, eventually):
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as local:
        cluster = Cluster(local.scheduler, tmp_path, eventually)
        yield cluster
        for worker in cluster.workers:
            worker.kill()
            worker.join()


@pytest.fixture
def midway(work, cluster, held, eventually):
    """Start the work on one new worker, and return that worker once it is in run 2."""

    def start(**variables):
        held.hold(2)
        worker = cluster.add_worker(**variables)
        work.start(cluster.address)
        eventually(lambda: held.started(2))
        return worker

    return start


def has_ended(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


def test_a_worker_that_retires_hands_its_run_on(work, cluster, midway, held, eventually):
    retiring = midway()
    cluster.add_worker()
    os.kill(retiring.pid, signal.SIGUSR1)
    eventually(lambda: not retiring.is_alive())
    held.release()
    assert work.is_right()
    assert len(held.started(2)) == 2


def test_a_killed_worker_leaves_nothing_and_no_traceback(
    work, cluster, midway, held, eventually, tmp_path
):
    cluster.scheduler.allowed_failures = 0
    victim = midway(MALLOC_TRIM_THRESHOLD_="65536")
    (run,) = held.started(2)
    assert run["trim"] is None
    assert Path(run["tmp"]).is_relative_to(tmp_path)
    victim.kill()
    eventually(lambda: has_ended(run["pid"]) and not list(tmp_path.glob("feynbench-*")))
    held.release()
    cluster.add_worker()
    assert work.is_right()
    assert not list(tmp_path.glob("feynbench-*"))


def test_a_worker_that_comes_back_at_its_address_does_the_lost_run_once(
    work, cluster, midway, held, eventually, monkeypatch
):
    victim = midway()
    (address,) = cluster.scheduler.workers
    # It is back before the harness has looked.
    monkeypatch.setattr(dask_pool, "present_workers", lambda _: {address})
    victim.kill()
    eventually(lambda: not cluster.scheduler.workers and has_ended(held.started(2)[0]["pid"]))
    held.release()
    cluster.add_worker(port=int(address.rpartition(":")[2]))
    assert work.is_right()
    assert len(held.started(2)) == 2


def test_a_run_that_kills_three_workers_is_an_error(work, cluster, midway, held, eventually):
    midway().kill()
    for count in (2, 3):
        victim = cluster.add_worker()
        eventually(lambda count=count: len(held.started(2)) == count)
        victim.kill()
    cluster.add_worker()
    (failure,) = (record for record in work.records() if record["status"] == "error")
    assert "3 workers were lost" in failure["message"]


@needs_two
def test_feynrank_gives_the_same_bits_on_two_workers_as_here(cluster):
    circuit = feynbench.generate("grcs", grid="3x4", depth=24)
    for _ in range(2):
        cluster.add_worker()
    here, there = (
        feynbench.amplitude(circuit, "01" * 6, scheduler=place, memory="300MB")
        for place in ("local", cluster.address)
    )
    assert there.details["slices"] > 1
    assert there == here


def control_group(folder, name):
    """The files that tell a process of a batch job with 300 MB of its limit."""
    (folder / "groups" / name).mkdir(parents=True, exist_ok=True)
    (folder / "groups" / name / "memory.max").write_text("300000000\n")
    (folder / name).write_text(f"0::/{name}\n")
    return folder / name, folder / "groups"


@needs_two
def test_batch_jobs_that_share_a_node_all_work(work, cluster, held, eventually, tmp_path):
    held.hold(2, 3)
    for job in ("job_1", "job_2"):
        cluster.add_worker(control_groups=control_group(tmp_path, job))
    work.start(cluster.address)
    eventually(lambda: len(held.started(2, 3)) == 2)
    first, second = (os.sched_getaffinity(run["pid"]) for run in held.started(2, 3))
    assert first.isdisjoint(second)
    held.release()
    assert work.is_right()


@needs_two
def test_workers_in_one_batch_job_share_its_memory(
    work, cluster, held, eventually, tmp_path, caplog
):
    held.hold(2)
    for _ in range(2):
        cluster.add_worker(control_groups=control_group(tmp_path, "job"))
    work.start(cluster.address)
    eventually(lambda: "has no memory left for a run" in caplog.text)
    assert not held.started(3)
    held.release()
    assert work.is_right()


@needs_two
@pytest.mark.parametrize("work", ["sweep"], indirect=True)
def test_workers_in_one_container_share_its_cpu_quota(
    work, cluster, held, eventually, tmp_path, caplog
):
    held.hold(2)
    groups = control_group(tmp_path, "job")
    (tmp_path / "groups/job/cpu.max").write_text("100000 100000\n")
    for _ in range(2):
        cluster.add_worker(control_groups=groups)
    work.start(cluster.address)
    eventually(lambda: "other workers use up its CPU quota of 1" in caplog.text)
    held.release()
    assert work.is_right()


# A job's id is its place in the list `jobs`. The first `$FAILING` jobs end at once.
SLURM = {
    "sbatch": """echo >> jobs; id=$(wc -l < jobs)
        if [ $id -le $FAILING ]; then echo "python: not found" > slurm-$id.out
        else cp "$1" script-$id; setsid bash script-$id > slurm-$id.out 2>&1 & echo $! > pid-$id
        fi
        echo Submitted batch job $id""",
    "squeue": """for file in pid-*; do [ -e $file ] && echo ${file#pid-}; done; true""",
    "scancel": """[ -e pid-$1 ] && kill -9 -- -$(cat pid-$1) && rm pid-$1; true""",
}
BATCH = """
cluster:
  kind: slurm
  nanny: false
  scheduler_options: {host: 127.0.0.1}
  worker_extra_args: [--host, 127.0.0.1, --no-dashboard, --dashboard-address, '127.0.0.1:0']
"""


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    for name, script in SLURM.items():
        (tmp_path / name).write_text(f"#!/bin/bash\ncd {tmp_path}\n{script}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "cluster.yaml").write_text(BATCH)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(batch, "_SHORTEST_PAUSE_S", 0)
    monkeypatch.setattr(dask_pool, "_POLL_S", 0.05)
    return str(tmp_path / "cluster.yaml")


def test_a_job_that_dies_before_it_connects_is_replaced(work, slurm, tmp_path, monkeypatch):
    monkeypatch.setenv("FAILING", "2")
    work.start(slurm)
    assert work.is_right()
    assert (tmp_path / "jobs").read_text().count("\n") == 3
    assert not list(tmp_path.glob("pid-*"))


def test_jobs_that_keep_dying_stop_the_work_with_the_reason(work, slurm, tmp_path, monkeypatch):
    monkeypatch.setenv("FAILING", "100")
    work.start(slurm)
    with pytest.raises(
        InputError, match=r"keep failing.*slurm-4.out ends with:\npython: not found"
    ):
        work.records()
    assert (tmp_path / "jobs").read_text().count("\n") == 4
