import pickle
import tempfile
from pathlib import Path

import psutil
import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.harness.tasks.amplitude import AmplitudeTask
from feynbench.harness.workers.cores import choose_cores
from feynbench.harness.workers.job import Job, PackedCircuit
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner
from feynbench.simulators import Resources

CIRCUIT = Circuit(2, (Gate("h", (0,)), Gate("t", (0,)), Gate("cx", (0, 1))))


def job(does, time_s=30, megabytes=1000, reports_progress=False, **options):
    program = SimulatorProgram.of("fake", {"does": does, **options})
    resources = Resources(1, megabytes * 10**6, time_s)
    packed = PackedCircuit.pack(CIRCUIT)
    return Job(program, AmplitudeTask("11"), packed, resources, reports_progress)


@pytest.fixture
def runner(fake):
    with Runner(choose_cores(1)[0]) as runner:
        yield runner


def test_a_packed_circuit_is_the_same_circuit():
    circuit = Circuit(3, (Gate("cp", (2, 0), (0.1 + 0.2,)),), global_phase=1 / 3)
    assert pickle.loads(pickle.dumps(PackedCircuit.pack(circuit))).unpack() == circuit


def test_runs_share_one_lean_warm_up_and_nothing_else(runner):
    first, second = (runner.run(job("nothing")).fields for _ in range(2))
    assert complex(first["re"], first["im"]) == pytest.approx(0.5 + 0.5j)
    assert first["calls"] == second["calls"] == "warm_up prime amplitude"
    assert first["levels"] == [1, 2.5]
    assert first["warmed_in"] == second["warmed_in"]
    assert (first["heavy"], first["cpus"], first["workers"]) == ("", 1, "1")


@pytest.mark.parametrize(
    ("does", "status", "message"),
    [
        ("refuse", "unsupported", "the reason"),
        ("give_up", "timeout", "the reason"),
        ("run_out", "out_of_memory", "the reason"),
        ("throw", "error", "KeyError: 'oops'"),
        ("crash", "error", "last words"),
        ("nan", "error", "not a finite number"),
        ("fail_warm_up", "error", "no such library"),
        ("kill_server", "error", "was killed"),
        ("exit", "error", "no answer"),
        ("flood", "ok", ""),
        ("use_pool", "ok", ""),
    ],
)
def test_each_way_to_end_has_its_status_and_the_next_run_goes_on(runner, does, status, message):
    for _ in range(2):
        outcome = runner.run(job(does))
        assert outcome.status == status
        assert message in (outcome.message or "")


def test_a_timeout_ends_even_a_detached_grandchild(runner, tmp_path):
    pid_file = tmp_path / "pid"
    outcome = runner.run(job("hang", time_s=1, pid_file=str(pid_file)))
    assert outcome.status == "timeout"
    assert outcome.total_s >= 1
    assert not psutil.pid_exists(int(pid_file.read_text()))


@pytest.mark.parametrize("does", ["hang", "freeze", "flood_for_ever", "multiply"])
def test_a_run_that_never_ends_is_stopped_at_its_limit(runner, does):
    outcome = runner.run(job(does, time_s=0.3))
    assert outcome.status == "timeout"
    assert len(outcome.message) < 3000


def test_a_killed_run_leaves_no_temporary_file(runner, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    litter = Path(runner.run(job("litter")).message.splitlines()[-1])
    assert litter.is_relative_to(tmp_path)
    assert not litter.parent.exists()
    runner.close()
    assert not any(tmp_path.iterdir())


def test_priming_is_not_on_the_clock(runner):
    assert runner.run(job("prime_slowly", time_s=1.4)).status == "ok"


def test_a_burst_counts_and_breaks_the_limit(runner):
    assert runner.run(job("burst")).peak_mb > 100
    assert runner.run(job("burst", megabytes=100)).status == "out_of_memory"


def test_the_memory_limit_is_on_the_sum_of_all_processes(runner):
    assert runner.run(job("spread", megabytes=150)).status == "out_of_memory"


def test_pages_shared_with_a_pool_count_once(runner):
    assert 80 < runner.run(job("share")).peak_mb < 160


def test_progress_reaches_the_caller(runner):
    seen = []
    runner.run(job("nothing", reports_progress=True), seen.append)
    assert 0.25 in seen
