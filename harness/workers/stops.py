"""Noticing that a process was stopped, as by Ctrl-Z or by a batch system that suspends a job.

SIGSTOP cannot be caught, and a stopped harness enforces no limit. So the server looks out for
stops, and the harness repeats a run that one has touched.
"""

import os
import signal
import socket
import struct
import time
from contextlib import suppress

LOOK_PERIOD_S = 0.1
_LONGEST_STEP_S = 2.0


class StopWatcher:
    """The server's view of the harness, of itself and of the run's process."""

    def __init__(self, to_harness: socket.socket) -> None:
        # The harness is not the server's parent if `python:` names a wrapper script.
        maker = to_harness.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("3i"))
        self._harness_pid = struct.unpack("3i", maker)[0]
        self.saw_stop = self._is_run_stopped = False
        signal.signal(signal.SIGCONT, self._note_continuation)

    def note_start(self) -> None:
        self.saw_stop = self._is_run_stopped = False

    def look_at_harness(self) -> None:
        with suppress(OSError), open(f"/proc/{self._harness_pid}/stat", "rb", 0) as stat:  # noqa: PTH123
            # "id (name) state ...", where the name may hold anything.
            if stat.read(512).rpartition(b")")[2].startswith(b" T"):
                self.saw_stop = True

    def look_at_run(self, pid: int) -> None:
        """A run that alone is stopped, and stays so, hangs: the time limit ends it."""
        with suppress(ChildProcessError):  # It has ended.
            if change := os.waitid(os.P_PID, pid, os.WSTOPPED | os.WCONTINUED | os.WNOHANG):
                self._is_run_stopped = change.si_code != os.CLD_CONTINUED
                if not self._is_run_stopped:
                    self.saw_stop = True

    def note_end(self, exit_code: int) -> None:
        """A run may go on and end before its continuation is seen."""
        if self._is_run_stopped and exit_code != -signal.SIGKILL:
            self.saw_stop = True
        self.look_at_harness()

    def _note_continuation(self, *_: object) -> None:
        self.saw_stop = True


class AwakeClock:
    """Leaves out the time that this process spends stopped, if it is read at least every second."""

    def __init__(self) -> None:
        self._read_s, self._elapsed_s = time.monotonic(), 0.0

    def elapsed_s(self) -> float:
        before_s, self._read_s = self._read_s, time.monotonic()
        self._elapsed_s += min(self._read_s - before_s, _LONGEST_STEP_S)
        return self._elapsed_s
