"""Ctrl-Z and its like, on real processes."""

import json
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from feynbench.circuits import Circuit
from feynbench.harness.tasks.amplitude import AmplitudeTask
from feynbench.harness.workers import runner, stops
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.job import Job, PackedCircuit
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.simulators import Resources

SWEEP = """
simulators: [{name: 'held_simulator:Held', folder: '%s'}]
experiments: [{family: qaoa, n: 4, p: 1}]
report: {plots: []}
"""


def test_a_stopped_harness_leaves_no_run_going_and_repeats_it(held, command, tmp_path, eventually):
    (tmp_path / "s.yaml").write_text(SWEEP % tmp_path)
    held.hold(4)
    # The kernel ignores SIGTSTP in a process group that no shell could continue.
    harness = subprocess.Popen(
        [*command, "run", "s.yaml", "--out", "out"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGTSTP, signal.SIG_DFL),
    )
    try:
        for count, number in enumerate((signal.SIGTSTP, signal.SIGSTOP), start=1):
            eventually(lambda count=count: len(held.started(4)) == count)
            os.killpg(harness.pid, number)
            eventually(lambda: not psutil.pid_exists(held.started(4)[-1]["pid"]))
            os.killpg(harness.pid, signal.SIGCONT)
        held.release()
        assert harness.communicate(timeout=60)[1].count(b"It starts again") == 2
    finally:
        harness.kill()
    (line,) = (tmp_path / "out/runs.jsonl").read_text().splitlines()
    assert (json.loads(line)["status"], len(held.started(4))) == ("ok", 3)


@pytest.mark.parametrize(("most", "status"), [(3, "ok"), (2, "error")])
def test_a_suspended_run_is_repeated(held, tmp_path, eventually, monkeypatch, most, status):
    monkeypatch.setattr(runner, "MOST_STOPS", most)
    program = SimulatorProgram.of("held_simulator:Held", {"folder": str(tmp_path)})
    job = Job(program, AmplitudeTask("0"), PackedCircuit.pack(Circuit(1, ())), Resources())
    held.hold(1)
    with ThreadPoolExecutor(1) as threads, runner.Runner(all_cores(1)) as running:
        outcome = threads.submit(running.run, job)
        for count in (1, 2):
            eventually(lambda count=count: len(held.started(1)) == count)
            run = psutil.Process(held.started(1)[-1]["pid"])
            # First the run alone, then its server too, as a batch system would.
            stopped = [run, run.parent()][:count]
            for process in stopped:
                process.suspend()
                eventually(lambda process=process: process.status() == psutil.STATUS_STOPPED)
            stopped[-1].resume()
            eventually(lambda run=run: not run.is_running())
        held.release()
        assert outcome.result(60).status == status


def test_a_long_stop_does_not_use_up_the_time_to_get_ready(monkeypatch):
    readings = iter([0, 0.5, 3600])
    monkeypatch.setattr(stops, "time", type("Clock", (), {"monotonic": readings.__next__}))
    clock = stops.AwakeClock()
    assert (clock.elapsed_s(), clock.elapsed_s()) == (0.5, 2.5)
