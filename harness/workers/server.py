"""The process that loads a program once and forks a child for each run.

It never sees a job, so every child starts from the same state and nothing is cached between runs.
Its one argument is the descriptor of the control socket. When that closes, even because the
harness was killed, the server ends the current run's processes and then itself. It also ends
the run when the harness is stopped.
"""

import gc
import os
import select
import signal
import socket
import sys
import tempfile
import threading
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from feynbench.harness.workers.child import run_child
from feynbench.harness.workers.job import TreeEnded
from feynbench.harness.workers.stops import LOOK_PERIOD_S, StopWatcher
from feynbench.harness.workers.tree import adopt_orphans, descendants, kill_descendants
from feynbench.simulators.protocol import WarmsUp

START = b"r"
STOP = b"s"


def serve(control: Connection) -> None:
    """Load the program, say whether a fork of this process is sound, then serve runs."""
    program, resources, warm_up_each_run = control.recv()
    tool = program.load()
    if isinstance(tool, WarmsUp) and not warm_up_each_run:
        tool.warm_up(resources)
    # A collection in a child would write to every inherited object, and so copy its page.
    gc.collect()
    gc.freeze()
    control.send(_can_fork())
    os.dup2(1, 2)  # Nobody reads this process's standard error from here on.
    commands = socket.socket(fileno=os.dup(control.fileno()))
    stops = StopWatcher(commands)
    while True:
        command, descriptors, _, _ = socket.recv_fds(commands, 1, 2)
        if not command:
            return
        if command == START:  # A STOP here crossed the end of its run.
            stops.note_start()
            # A run that is killed cannot remove its temporary files.
            with tempfile.TemporaryDirectory(prefix="run-", ignore_cleanup_errors=True) as scratch:
                child_pid = _fork(tool, warm_up_each_run, descriptors, (control, commands), scratch)
                _wait(child_pid, control, stops)
                ended = _reap(child_pid, stops)
            control.send(ended)


def _can_fork() -> bool:
    """A fork copies neither threads nor child processes, so it would break a live pool."""
    return threading.active_count() == 1 and not descendants(os.getpid())


def _fork(
    tool: Any,
    warms_up: bool,
    descriptors: list[int],
    not_inherited: tuple[Connection, socket.socket],
    scratch: str,
) -> int:
    child_pid = os.fork()
    if child_pid:
        for descriptor in descriptors:
            os.close(descriptor)
        return child_pid
    try:
        for end in not_inherited:
            end.close()
        signal.signal(signal.SIGCONT, signal.SIG_DFL)
        tempfile.tempdir = os.environ["TMPDIR"] = scratch
        run_child(tool, warms_up, *descriptors)
        sys.stderr.flush()
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def _wait(child_pid: int, control: Connection, stops: StopWatcher) -> None:
    """Sleep until the child ends, the harness speaks or dies, or a stop voids the run."""
    wake_up, alarm = os.pipe2(os.O_NONBLOCK)
    signal.set_wakeup_fd(alarm)
    previous_handler = signal.signal(signal.SIGCHLD, lambda *_: None)
    while not os.waitid(os.P_PID, child_pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        ready = select.select([control.fileno(), wake_up], [], [], LOOK_PERIOD_S)[0]
        stops.look_at_harness()
        stops.look_at_run(child_pid)
        if control.fileno() in ready or stops.saw_stop:
            os.kill(child_pid, signal.SIGKILL)
            break
        if ready:
            os.read(wake_up, 4096)
    signal.signal(signal.SIGCHLD, previous_handler)
    signal.set_wakeup_fd(-1)
    os.close(wake_up)
    os.close(alarm)


def _reap(child_pid: int, stops: StopWatcher) -> TreeEnded:
    """Collect the child, kill and collect what it left, and add up the kernel's accounts."""
    _, wait_status, child = os.wait4(child_pid, 0)
    orphans = []
    with suppress(ChildProcessError):  # Raised once no process is left.
        while True:
            pid, _, usage = os.wait4(-1, os.WNOHANG)
            if not pid:
                kill_descendants(os.getpid())
                _, _, usage = os.wait4(-1, 0)
            orphans.append(usage)
    exit_code = os.waitstatus_to_exitcode(wait_status)
    stops.note_end(exit_code)
    return TreeEnded(
        exit_code=exit_code,
        child_cpu_s=child.ru_utime + child.ru_stime,
        orphans_cpu_s=sum(usage.ru_utime + usage.ru_stime for usage in orphans),
        largest_process_bytes=1024 * max(usage.ru_maxrss for usage in [child, *orphans]),
        at_s=time.monotonic(),
        saw_stop=stops.saw_stop,
    )


def main() -> None:
    adopt_orphans()
    control = Connection(int(sys.argv[1]))
    os.set_inheritable(control.fileno(), False)
    try:
        with suppress(ConnectionError):
            serve(control)
    finally:
        kill_descendants(os.getpid())


if __name__ == "__main__":
    main()
