"""The harness's end of one server."""

import os
import signal
import socket
import subprocess
from contextlib import closing, suppress
from multiprocessing.connection import Pipe, wait

from feynbench.harness.workers.cores import Cores, pinned, thread_environment
from feynbench.harness.workers.environments import module_command, process_environment
from feynbench.harness.workers.job import Job, Outcome, TreeEnded
from feynbench.harness.workers.monitor import PREPARATION_LIMIT_S, Monitor, Progress
from feynbench.harness.workers.scratch import Scratch
from feynbench.harness.workers.server import START, STOP
from feynbench.harness.workers.stderr import StderrTail
from feynbench.harness.workers.stops import AwakeClock
from feynbench.harness.workers.tree import kill_descendants
from feynbench.harness.workers.watcher_placement import WatcherPlacement


class ServerError(Exception):
    """The server did not start, or was lost."""


class ServerClient:
    """A fresh interpreter, on the run's cores and in a session of its own, that runs jobs."""

    def __init__(self, cores: Cores, threads: int, interpreter: str | None) -> None:
        self._scratch = Scratch()
        self._control, theirs = Pipe()
        self._commands = socket.socket(fileno=os.dup(self._control.fileno()))
        self._stderr = StderrTail()
        command = module_command(interpreter, "feynbench.harness.workers.server")
        variables = process_environment(interpreter) | thread_environment(threads)
        try:
            with theirs, pinned(cores.run):
                self._process = subprocess.Popen(
                    [*command, str(theirs.fileno())],
                    pass_fds=[theirs.fileno(), self._scratch.descriptor],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=self._stderr.write_end,
                    env=variables | {"TMPDIR": str(self._scratch.path)},
                    start_new_session=True,
                )
        except OSError as error:
            self._release()
            raise ServerError(f"cannot start {command[0]}: {error.strerror}") from None

    def load(self, job: Job, progress: Progress | None, *, warm_up_each_run: bool) -> bool:
        """Load and warm up the job's program. False if that left threads or processes behind."""
        clock = AwakeClock()
        try:
            self._control.send((job.program, job.resources, warm_up_each_run))
            while clock.elapsed_s() < PREPARATION_LIMIT_S:
                if self._control in wait([self._control, self._stderr.fileno()], 0.5):
                    return bool(self._control.recv())
                self._stderr.drain()
                if progress:
                    progress(None)
            cause = f"not ready after {PREPARATION_LIMIT_S:g} s"
        except (EOFError, ConnectionError):
            with suppress(subprocess.TimeoutExpired):  # Its last words follow the closed socket.
                self._process.wait(1)
            cause = "failed to load or warm up"
        raise ServerError(f"{cause}\n{self._stderr.drain()}".strip())

    def run(
        self, job: Job, placement: WatcherPlacement, progress: Progress | None
    ) -> Outcome | None:
        """Run `job` in a fork of the server, and leave none of its processes.

        None if a stop, as by Ctrl-Z, touched the run.
        """
        channel, theirs = Pipe()
        with channel, closing(StderrTail()) as stderr:
            monitor = Monitor(self._process.pid, channel, stderr, job.resources)
            try:
                with theirs:
                    socket.send_fds(self._commands, [START], [theirs.fileno(), stderr.write_end])
                with suppress(ConnectionError):  # The server reports a child that died early.
                    channel.send(job)
                if not monitor.watch(self._control, placement, progress):
                    self._commands.sendall(STOP)
                ended: TreeEnded = self._control.recv()
                return None if ended.saw_stop else monitor.outcome(ended)
            except (EOFError, ConnectionError) as error:
                raise ServerError("the process that forks the runs was killed") from error

    def close(self) -> None:
        """Kill the server and all below it."""
        kill_descendants(self._process.pid)
        with suppress(ProcessLookupError):  # Orphans of a dead server are still in its group.
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._release()

    def _release(self) -> None:
        self._scratch.close()
        self._control.close()
        self._commands.close()
        self._stderr.close()
