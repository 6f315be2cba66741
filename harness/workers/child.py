"""The measured process: one job, with the clock tight around its task."""

import gc
import math
import os
import resource
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError
from feynbench.harness.workers.job import ClockStarted, Job, Outcome, Status
from feynbench.harness.workers.tree import die_with_parent
from feynbench.simulators import OutOfReachError, UnsupportedError
from feynbench.simulators.protocol import Primes, WarmsUp

_PROGRESS_PERIOD_S = 0.1
_EXPECTED_FAILURES = {
    OutOfReachError: Status.TIMEOUT,
    MemoryError: Status.OUT_OF_MEMORY,
    UnsupportedError: Status.UNSUPPORTED,
    InputError: Status.ERROR,
}


def run_child(tool: Any, warms_up: bool, channel_fd: int, stderr_fd: int) -> None:
    """Read a job from the channel, and send back ClockStarted, any progress and an Outcome.

    With `warms_up`, the tool warms up here, because the server has not.
    """
    die_with_parent()
    os.dup2(stderr_fd, 2)
    os.close(stderr_fd)
    # If the machine itself runs out of memory, the kernel should pick the run, not the harness.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    channel = Connection(channel_fd)
    child_pid = os.getpid()
    try:
        outcome = _measure(tool, warms_up, channel.recv(), channel)
    except Exception as error:
        outcome = _failure(error)
    if os.getpid() == child_pid:  # A simulator's own fork may return here too.
        channel.send(outcome)


def _measure(tool: Any, warms_up: bool, job: Job, channel: Connection) -> Outcome:
    circuit, resources, call = job.circuit.unpack(), job.resources, job.task.call
    gc.freeze()  # No collection on the clock walks the circuit.
    if warms_up and isinstance(tool, WarmsUp):
        tool.warm_up(resources)
    if isinstance(tool, Primes):
        tool.prime(resources)
    if job.reports_progress:
        resources = replace(resources, progress=_progress_sender(channel))
    channel.send(ClockStarted(time.monotonic(), _cpu_s()))

    cpu_start = _cpu_s()
    start = time.perf_counter()
    answer = call(tool, circuit, resources)
    total_s = time.perf_counter() - start
    cpu_s = _cpu_s() - cpu_start

    return Outcome(Status.OK, job.task.fields(answer), total_s, cpu_s)


def _cpu_s() -> float:
    """Processor time of all threads, and of the child processes that have been waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return children.ru_utime + children.ru_stime + time.process_time()


def _progress_sender(channel: Connection) -> Callable[[float], None]:
    sent_at = -math.inf

    def send(fraction: float) -> None:
        nonlocal sent_at
        if time.monotonic() - sent_at >= _PROGRESS_PERIOD_S:
            sent_at = time.monotonic()
            channel.send(float(fraction))

    return send


def _failure(error: Exception) -> Outcome:
    for kind, status in _EXPECTED_FAILURES.items():
        if _is_a(error, kind):
            return Outcome(status, message=str(error) or type(error).__name__)
    traceback.print_exception(error)
    return Outcome(Status.ERROR, message=f"{type(error).__name__}: {error}")


def _is_a(error: Exception, kind: type[Exception]) -> bool:
    """Also true of the class of that name in another environment's own feynbench."""
    bases = (base for base in type(error).__mro__ if base.__module__.startswith("feynbench."))
    return isinstance(error, kind) or any(base.__name__ == kind.__name__ for base in bases)
